package io.umem.bench.suite;

import io.umem.bench.probe.FreshProbe;
import io.umem.bench.report.Metric;
import io.umem.bench.report.Report;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import java.util.List;

/** What an allocator costs before it does any work. */
final class FreshSuite extends Suite {
    private static final String ROW = "new";
    private static final List<Metric> METRICS = List.of(
            new Metric("fresh", "KiB committed when new"),
            new Metric("used", "KiB committed after one block"),
            new Metric("cycle", "microseconds to make and close"),
            new Metric("used-cycle", "microseconds to make, use and close"));

    FreshSuite() {
        super("fresh", Pace.FORKED, """
                A new allocator, and one that has served a single block. The times are those of a warm JVM.
                """);
    }

    @Override
    public List<Job> jobs() {
        return BACKENDS.stream()
                .map(backend -> new Job(ROW, backend, new ProbeTask(FreshProbe.class, backend)))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.metrics("The cost of a new allocator", results, ROW, METRICS);
        report.summary("KiB committed after one block, worse backend", worst(results, "used"));
        report.summary("microseconds to make, use and close, worse backend", worst(results, "used-cycle"));
    }

    private static double worst(Results results, String metric) {
        return Extremes.highest(BACKENDS, backend -> results.value(ROW, backend, metric));
    }
}
