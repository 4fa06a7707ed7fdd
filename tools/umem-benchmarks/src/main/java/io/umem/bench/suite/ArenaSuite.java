package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.jmh.ArenaBenchmark;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.Map;

/** umem's confined arena against the JDK's. */
final class ArenaSuite extends Suite {
    private static final String ROW = "8-blocks";

    ArenaSuite() {
        super("arena", Pace.FORKED, """
                An operation opens a confined arena, allocates and touches 8 blocks of 16 to 1,023 B, and closes it.
                """);
    }

    @Override
    public List<Job> jobs() {
        return List.of(
                new Job(ROW, UMEM, new JmhTask(ArenaBenchmark.class, "umem", Map.of(), JmhTask.WITH_GARBAGE)),
                new Job(
                        ROW,
                        Contender.ARENA,
                        new JmhTask(ArenaBenchmark.class, "jdk", Map.of(), JmhTask.WITH_GARBAGE)));
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
        report.summary("speed over Arena.ofConfined()", results.ratio(ROW, Contender.ARENA.label(), UMEM));
    }
}
