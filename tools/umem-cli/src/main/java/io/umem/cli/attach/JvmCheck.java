package io.umem.cli.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.tools.attach.VirtualMachine;
import io.umem.cli.console.Failure;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Refuses, with the reason, any process that is not a JVM with umem in it. */
final class JvmCheck {
    private static final String ENGINE_CLASS = "io.umem.slab.monitor.Monitor";
    private static final int PATIENCE_SECONDS = 30;

    private JvmCheck() {}

    static void requireUmem(long pid) throws IOException, InterruptedException {
        // To jcmd, 0 means every JVM.
        if (pid <= 0 || pid > Integer.MAX_VALUE || ProcessHandle.of(pid).isEmpty()) {
            throw new Failure("there is no process " + pid);
        }
        if (!(Files.exists(Path.of("/proc/self/maps")) ? isHotSpot(pid) : isListedJvm(pid))) {
            throw new Failure("process " + pid + " is not a JVM");
        }
        if (!jcmd(pid, "VM.class_hierarchy", ENGINE_CLASS).contains(ENGINE_CLASS)) {
            throw new Failure("JVM " + pid + " has no umem allocator");
        }
    }

    /** Asks Linux, as the JDK's own list misses JVMs without performance counters, and may hold a reused id. */
    private static boolean isHotSpot(long pid) throws IOException {
        Path process = Path.of("/proc", Long.toString(pid));
        try (Stream<String> mappings = Files.lines(process.resolve("maps"), ISO_8859_1)) {
            if (mappings.noneMatch(line -> line.contains(" r-xp ") && line.contains("/libjvm.so"))) {
                return false;
            }
        } catch (AccessDeniedException _) {
            throw new Failure("process " + pid + " is another user's; run this as that user");
        }
        List<String> status = Files.readAllLines(process.resolve("status"), ISO_8859_1);
        if (!status.contains("Tgid:\t" + pid)) {
            throw new Failure(pid + " is a thread, not a process");
        }
        if (status.stream().anyMatch(line -> line.matches("State:\\s+[Tt] .*"))) {
            throw new Failure("process " + pid + " is stopped");
        }
        try (Stream<Path> threads = Files.list(process.resolve("task"))) {
            return threads.anyMatch(JvmCheck::isVmThread); // the library may be loaded with no JVM running
        }
    }

    private static boolean isVmThread(Path thread) {
        try {
            return Files.readString(thread.resolve("comm"), ISO_8859_1).strip().equals("VM Thread");
        } catch (IOException ended) {
            return false;
        }
    }

    private static boolean isListedJvm(long pid) {
        return VirtualMachine.list().stream().anyMatch(jvm -> jvm.id().equals(Long.toString(pid)));
    }

    private static String jcmd(long pid, String command, String argument) throws IOException, InterruptedException {
        String tool = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        Path output = Files.createTempFile("umem-jcmd", ".txt");
        try {
            ProcessBuilder builder = new ProcessBuilder(tool, Long.toString(pid), command, argument);
            builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"));
            Process jcmd = builder.redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            if (!jcmd.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                jcmd.destroyForcibly();
                throw new Failure("JVM " + pid + " did not answer in " + PATIENCE_SECONDS + " s");
            }
            String text = Files.readString(output, ISO_8859_1);
            if (jcmd.exitValue() != 0) {
                String why = text.lines()
                        .filter(line -> !line.equals(pid + ":"))
                        .findFirst()
                        .orElse("jcmd failed");
                throw new Failure("cannot attach to JVM " + pid + ": " + why.replaceFirst("^[\\w.]+Exception: ", ""));
            }
            return text;
        } finally {
            Files.deleteIfExists(output);
        }
    }
}
