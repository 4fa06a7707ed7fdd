package io.umem.bench.run;

import java.util.List;

/**
 * How long and how to measure.
 *
 * @param jvmFlags added last to the command of each measuring JVM
 * @param profilers JMH profilers to add
 * @param verbose whether to show what JMH and its forks print
 */
public record Effort(
        int forks,
        int warmupMillis,
        int iterations,
        int iterationMillis,
        List<String> jvmFlags,
        List<String> profilers,
        boolean verbose) {}
