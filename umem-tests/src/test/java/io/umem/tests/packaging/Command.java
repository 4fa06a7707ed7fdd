package io.umem.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A program that runs in the background, as if from a user's shell whose {@code JAVA_HOME} is this JDK. */
final class Command implements AutoCloseable {
    /** Generous, since Maven may have plugins to download. */
    private static final Duration TIMEOUT = Duration.ofMinutes(10);

    private final List<String> words;
    private final Path log;
    private final Process process;

    Command(Path directory, Map<String, String> environment, List<String> words) throws IOException {
        this.words = words;
        this.log = Files.createTempFile("umem-command", ".log");
        ProcessBuilder builder = new ProcessBuilder(words)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment()
                .keySet()
                .removeIf(name -> name.matches(
                        "UMEM_.*|GIT_.*|MAVEN_(BASEDIR|PROJECTBASEDIR|CMD_LINE_ARGS)|(JDK_|_)?JAVA(_TOOL)?_OPTIONS"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().putAll(environment);
        this.process = builder.start();
    }

    static boolean isOnPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, program)));
    }

    static String run(Path directory, String... words) throws IOException, InterruptedException {
        try (Command command = new Command(directory, Map.of(), List.of(words))) {
            return command.output();
        }
    }

    /** Runs this JDK with these arguments and no other, and returns both streams. */
    static String java(Path directory, String... arguments) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(List.of(arguments));
        words.addFirst(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        return run(directory, words.toArray(String[]::new));
    }

    /** Waits for success, and returns both streams. */
    String output() throws IOException, InterruptedException {
        boolean succeeded = process.waitFor(TIMEOUT) && process.exitValue() == 0;
        String output = Files.readString(log);
        assertThat(succeeded)
                .as("success of %s, which wrote:%n%s", words, output)
                .isTrue();
        return output;
    }

    @Override
    public void close() throws IOException {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
        Files.delete(log);
    }
}
