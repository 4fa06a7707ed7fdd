package io.umem.bench.run;

import io.umem.bench.allocator.BundledLibrary;
import io.umem.bench.probe.Probe;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Starts the benchmarks' other processes. */
public final class Child {
    /** What every JVM here needs to stay free of warnings. JMH uses Unsafe, and Netty is faster with it. */
    static final List<String> QUIET_FLAGS =
            List.of("--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow");

    /** A fixed heap, large enough that Netty does not take the machine for a small one. */
    public static final List<String> HEAP_FLAGS = List.of("-Xms1g", "-Xmx1g");

    /** jemalloc's thread-local data does not fit in the room that glibc keeps for libraries that are loaded late. */
    private static final String ROOM_FOR_JEMALLOC = "glibc.rtld.optional_static_tls=8192";

    /**
     * tcmalloc moves the program break, and so does glibc for the threads that share its first arena. The two take no
     * common lock, and now and then crash the JVM. With an arena for each thread, glibc leaves the break alone.
     */
    private static final String BREAK_FOR_TCMALLOC = "glibc.malloc.arena_max=1024";

    /** Variables that would change an allocator's options, or which allocator answers. */
    private static final String TUNING = "UMEM_(OPTIONS|DEBUG|LOGGING)|(MI|TC)?MALLOC_.*|LD_PRELOAD";

    private static final String OTHER_JARS =
            "(?!umem-(?!netty|arrow|lwjgl|\\d)|slf4j-|lwjgl-mimalloc.*natives).*\\.jar";

    private Child() {}

    /** Returns flags for a class path of only umem and mimalloc, where a search for a service opens no other jar. */
    public static List<String> leanClassPath() {
        return List.of(
                "-cp",
                Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                        .filter(entry -> !new File(entry).getName().matches(OTHER_JARS))
                        .collect(Collectors.joining(File.pathSeparator)));
    }

    /** Prepares a JVM like this one, in an environment where every allocator has its default options. */
    public static ProcessBuilder java(List<String> flags, Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(QUIET_FLAGS);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(flags);
        command.add(main.getName());
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().keySet().removeIf(name -> name.matches(TUNING));
        builder.environment().put("GLIBC_TUNABLES", ROOM_FOR_JEMALLOC + ":" + BREAK_FOR_TCMALLOC);
        BundledLibrary.shareWith(builder);
        return builder;
    }

    /**
     * Runs a process to its end, and returns the lines of its output and its errors.
     *
     * @throws IOException if it fails, with those lines in the message
     */
    public static List<String> output(ProcessBuilder builder) throws IOException, InterruptedException {
        return output(builder, () -> {});
    }

    private static List<String> output(ProcessBuilder builder, Runnable whenIdle)
            throws IOException, InterruptedException {
        Process process = builder.redirectErrorStream(true).start();
        try (BufferedReader reader = process.inputReader()) {
            List<String> lines = new ArrayList<>();
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                if (line.equals(Probe.IDLING)) {
                    whenIdle.run();
                } else {
                    lines.add(line);
                }
            }
            if (process.waitFor() != 0) {
                throw new IOException("exit status " + process.exitValue() + ": " + String.join("\n", lines));
            }
            return lines;
        } finally {
            process.destroy();
        }
    }

    /** Runs a process that prints lines of "METRIC VALUE", and returns each metric's values. Other lines pass through. */
    static Map<String, Estimate> metrics(ProcessBuilder builder, Runnable whenIdle)
            throws IOException, InterruptedException {
        Map<String, List<Double>> samples = new LinkedHashMap<>();
        for (String line : output(builder, whenIdle)) {
            if (line.matches("\\S+ -?\\d+\\.\\d+(E-?\\d+)?")) {
                int space = line.indexOf(' ');
                samples.computeIfAbsent(line.substring(0, space), metric -> new ArrayList<>())
                        .add(Double.valueOf(line.substring(space + 1)));
            } else {
                System.err.println(line);
            }
        }
        Map<String, Estimate> metrics = new LinkedHashMap<>();
        samples.forEach((metric, values) -> metrics.put(metric, Estimate.of(values)));
        return metrics;
    }
}
