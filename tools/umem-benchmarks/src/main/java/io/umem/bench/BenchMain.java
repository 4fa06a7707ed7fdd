package io.umem.bench;

import io.umem.bench.run.Child;
import java.io.IOException;
import java.util.List;

/**
 * The entry point of {@code ./umem bench}. It starts {@link Bench} in a second JVM, because JMH's forks take their
 * environment from the JVM that drives them, and that JVM needs a flag to use JMH without a warning.
 */
public final class BenchMain {
    private BenchMain() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroy)));
        // Its compiler and collector would compete with the forks for the cores.
        List<String> modest = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
        System.exit(Child.java(modest, Bench.class, List.of(args))
                .inheritIO()
                .start()
                .waitFor());
    }
}
