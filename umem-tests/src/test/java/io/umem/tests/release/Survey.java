package io.umem.tests.release;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import jdk.jfr.Event;
import jdk.jfr.EventType;

/**
 * Writes the facts of the built project in its first argument to files in its second. It needs a JVM of its own, with
 * {@code -Djdk.attach.allowAttachSelf}, because it points the {@code umem} command at itself.
 */
final class Survey {
    /** The file of the benchmarks' command line is named after their artifact, as are those of the libraries. */
    private static final String BENCHMARKS = "umem-benchmarks";

    private Survey() {}

    public static void main(String[] args) throws Exception {
        Path root = Path.of(args[0]);
        Path out = Path.of(args[1]);
        for (Artifact artifact : Artifact.allOf(root)) {
            Path file = out.resolve(artifact.name() + ".txt");
            if (artifact.isBuilt() && artifact.isPublished()) {
                artifact.facts().write(file);
            } else if (artifact.isBuilt() && artifact.name().equals(BENCHMARKS)) {
                benchmarks(artifact).write(file);
            }
        }
        OptionFacts.survey().write(out.resolve("options.txt"));
        commands(root).write(out.resolve("commands.txt"));

        Umem plain = Umem.builder().options("reap_interval=1000").build();
        long freed = makeAllocatorWithFaults();
        awaitRegistrations();
        fillThreadCache(plain);
        bean(freed).write(out.resolve("mxbean.txt"));
        fillThreadCache(plain);
        json(freed).write(out.resolve("json.txt"));
        events(root.resolve("umem-slab/target/classes")).write(out.resolve("events.txt"));
    }

    private static Facts benchmarks(Artifact artifact) throws Exception {
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {artifact.classes().toUri().toURL()})) {
            return CommandFacts.survey(loader.loadClass("io.umem.bench.Arguments"));
        }
    }

    private static Facts commands(Path root) throws Exception {
        Facts facts = CommandFacts.survey(Main.class);
        ProcessBuilder launcher = new ProcessBuilder("sh", root.resolve("umem").toString(), "--jdk");
        launcher.environment().put("JAVA_HOME", System.getProperty("java.home"));
        String home = new String(launcher.start().getInputStream().readAllBytes(), UTF_8).strip();
        if (home.equals(System.getProperty("java.home"))) {
            facts.add("umem --jdk");
        }
        return facts;
    }

    /** Puts this thread in the allocator's statistics, until the next reap. */
    private static void fillThreadCache(Umem umem) {
        for (int i = 0; i < 1000; i++) {
            umem.free(umem.alloc(64), 64);
        }
    }

    /** Returns the address of a freed block, of which all is known. */
    private static long makeAllocatorWithFaults() {
        Umem debugged = Umem.builder()
                .options("reap_interval=0")
                .debug("default")
                .logging("transaction")
                .build();
        MemorySegment redzone = debugged.segment(debugged.alloc(100) + 100, 1);
        redzone.set(JAVA_BYTE, 0, (byte) ~redzone.get(JAVA_BYTE, 0));
        debugged.alloc(300); // keeps the slab
        long freed = debugged.alloc(300);
        debugged.free(freed, 300);
        try {
            debugged.free(freed, 300);
        } catch (UmemException expected) {
            // now among the recent errors
        }
        return freed;
    }

    private static void awaitRegistrations() throws InterruptedException {
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (thread.getName().equals("umem-monitor")) {
                thread.join();
            }
        }
    }

    private static Facts json(long freed) {
        Facts facts = new Facts();
        String pid = Long.toString(ProcessHandle.current().pid());
        addJson(facts, "whatis", pid, "0x" + Long.toHexString(freed));
        for (String command : List.of("stat", "leaks", "verify", "log", "reap")) {
            addJson(facts, command, pid);
        }
        System.setProperty("umem.options", "no_such_item");
        addJson(facts, "options");
        return facts;
    }

    private static void addJson(Facts facts, String... words) {
        List<String> line = new ArrayList<>(List.of(words));
        line.add("--json");
        StringWriter out = new StringWriter();
        int status =
                Main.run(new PrintWriter(out), new PrintWriter(System.err, true, UTF_8), line.toArray(String[]::new));
        if (status <= 1) {
            OutputFacts.addJson(words[0], out.toString(), facts);
        }
    }

    private static Facts bean(long freed) throws Exception {
        Facts facts = new Facts();
        List<String> calls = List.of(
                "stats",
                "outstanding",
                "verify",
                "heapMap",
                "log transaction",
                "whatis 0x" + Long.toHexString(freed),
                "reap");
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        for (ObjectName name : server.queryNames(new ObjectName("io.umem:*"), null)) {
            facts.add("name " + name);
            OutputFacts.addBean(server.getMBeanInfo(name), facts);
            for (String call : calls) {
                String[] words = call.split(" ", -1);
                Object[] arguments = Arrays.copyOfRange(words, 1, words.length, Object[].class);
                String[] types = Collections.nCopies(arguments.length, String.class.getName())
                        .toArray(String[]::new);
                OutputFacts.addJson(words[0] + "()", (String) server.invoke(name, words[0], arguments, types), facts);
            }
        }
        return facts;
    }

    private static Facts events(Path classes) throws Exception {
        Facts facts = new Facts();
        try (Stream<Path> files = Files.walk(classes.resolve("io"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".class")).toList()) {
                String name = classes.relativize(file)
                        .toString()
                        .replaceAll("\\.class$", "")
                        .replace('/', '.');
                Class<?> type = Class.forName(name, false, Survey.class.getClassLoader());
                if (Event.class.isAssignableFrom(type) && !Modifier.isAbstract(type.getModifiers())) {
                    OutputFacts.addEvent(EventType.getEventType(type.asSubclass(Event.class)), facts);
                }
            }
        }
        return facts;
    }
}
