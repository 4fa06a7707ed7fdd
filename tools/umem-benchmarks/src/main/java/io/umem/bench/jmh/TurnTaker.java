package io.umem.bench.jmh;

import io.umem.bench.run.Turn;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * Waits for this fork's {@link Turn} before each iteration; a profiler is JMH's hook for that. Those of the
 * warm-up take turns too, or an allocator would be idle for long enough to give its memory back.
 */
public final class TurnTaker implements InternalProfiler {
    private final Turn turn = new Turn();

    @Override
    public String getDescription() {
        return "Takes turns with other forks";
    }

    @Override
    public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
        turn.pass();
    }

    @Override
    public List<ScalarResult> afterIteration(
            BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
        return List.of();
    }
}
