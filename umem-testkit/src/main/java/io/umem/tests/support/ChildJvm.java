package io.umem.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs a main class in a JVM of its own, on the test class path, with no {@code UMEM_*} variable inherited.
 *
 * {@snippet :
 * String out = ChildJvm.of(Leaker.class).env("UMEM_DEBUG", "audit").run().assertSuccess().out();
 * }
 *
 * <p>The child is tuned to start fast: it has the first compiler only, the serial collector and no SLF4J binding, so the
 * library's warnings and errors reach standard error as {@code umem: ...}. Later flags override these.
 */
public final class ChildJvm {
    private final String main;
    private final List<String> flags = new ArrayList<>();
    private final List<String> arguments = new ArrayList<>();
    private final List<String> limits = new ArrayList<>();
    private final Map<String, String> environment = new HashMap<>();
    private final List<Path> classPath = new ArrayList<>(ClassPath.all());
    private final List<Path> modulePath = new ArrayList<>();
    private Duration timeout = Duration.ofMinutes(2);

    /** How a child ended, and all that it wrote. */
    public record Result(int exitCode, String out, String err) {
        public Result assertSuccess() {
            return assertExitCode(0);
        }

        public Result assertExitCode(int expected) {
            assertThat(exitCode)
                    .as("exit code of a child that wrote:%n%s%n%s", out, err)
                    .isEqualTo(expected);
            return this;
        }
    }

    private ChildJvm(String main) {
        this.main = main;
        without("logback-classic", "logback-core");
    }

    public static ChildJvm of(Class<?> mainClass) {
        return of(mainClass.getName());
    }

    /** Takes a class name, or {@code module/class} for use with {@link #modulePath}. */
    public static ChildJvm of(String main) {
        return new ChildJvm(main);
    }

    public ChildJvm flags(String... jvmFlags) {
        flags.addAll(List.of(jvmFlags));
        return this;
    }

    public ChildJvm args(String... programArguments) {
        arguments.addAll(List.of(programArguments));
        return this;
    }

    public ChildJvm env(String name, String value) {
        environment.put(name, value);
        return this;
    }

    /** Sets a limit as the shell does, such as {@code ulimit("-v", kibibytes)}. */
    public ChildJvm ulimit(String option, long value) {
        limits.add("ulimit " + option + " " + value);
        return this;
    }

    /** Sets how long any one wait may take before the child is killed and the test fails. */
    public ChildJvm timeout(Duration limit) {
        timeout = limit;
        return this;
    }

    /** Turns the optimizing compiler back on, for long loops and for what depends on escape analysis. */
    public ChildJvm withFullJit() {
        return flags("-XX:TieredStopAtLevel=4");
    }

    /** Binds SLF4J to Logback, which writes {@code LEVEL logger: message} to standard error, from INFO up. */
    public ChildJvm withLogback() {
        classPath.addAll(ClassPath.of("logback-classic", "logback-core"));
        return flags("-Dlogback.configurationFile=logback-stderr.xml");
    }

    /** Takes artifacts such as {@code umem-slab} off the class path. */
    public ChildJvm without(String... artifactIds) {
        for (String id : artifactIds) {
            classPath.removeIf(entry -> ClassPath.belongsTo(entry, id));
        }
        return this;
    }

    public ChildJvm addToClassPath(Path entry) {
        classPath.add(entry);
        return this;
    }

    /** Replaces the class path. */
    public ChildJvm classPath(List<Path> entries) {
        classPath.clear();
        classPath.addAll(entries);
        return this;
    }

    /** Runs on this module path alone, with native access for {@code io.umem} and no other. */
    public ChildJvm modulePath(List<Path> entries) {
        modulePath.addAll(entries);
        return classPath(List.of());
    }

    /** Runs the child to its end, with nothing on its standard input. */
    public Result run() {
        try (RunningJvm child = start()) {
            return child.finish();
        }
    }

    /** Starts the child, to talk to it while it runs. */
    public RunningJvm start() {
        ProcessBuilder builder = new ProcessBuilder(command());
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("UMEM_") || name.matches("(JDK_|_)?JAVA(_TOOL)?_OPTIONS"));
        builder.environment().putAll(environment);
        try {
            return new RunningJvm(builder.start(), timeout);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<String> command() {
        List<String> command = new ArrayList<>();
        if (!limits.isEmpty()) {
            command.addAll(List.of("sh", "-c", String.join(" && ", limits) + " && exec \"$@\"", "sh"));
        }
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-ea", "-XX:TieredStopAtLevel=1", "-XX:-CreateCoredumpOnCrash"));
        command.add("-XX:ErrorFile=" + Path.of("target", "hs_err_%p.log"));
        if (flags.stream().noneMatch(flag -> flag.matches("-XX:\\+Use\\w+GC"))) {
            command.add("-XX:+UseSerialGC");
        }
        String emulatorsFlag = System.getProperty("umem.test.childFlag");
        if (emulatorsFlag != null) {
            command.add(emulatorsFlag);
        }
        command.addAll(flags);
        if (!classPath.isEmpty()) {
            command.addAll(List.of("-cp", ClassPath.join(classPath)));
        }
        command.addAll(
                modulePath.isEmpty()
                        ? List.of("--enable-native-access=ALL-UNNAMED", main)
                        : List.of("--enable-native-access=io.umem", "-p", ClassPath.join(modulePath), "-m", main));
        command.addAll(arguments);
        return command;
    }
}
