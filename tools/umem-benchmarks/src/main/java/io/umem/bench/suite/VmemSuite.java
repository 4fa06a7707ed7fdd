package io.umem.bench.suite;

import io.umem.bench.jmh.VmemBenchmark;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Whether vmem's instant fit takes constant time. */
final class VmemSuite extends Suite {
    private static final List<String> FRAGMENTS = List.of("100", "1000", "10000", "100000", "1000000");

    VmemSuite() {
        super("vmem", Pace.FORKED, """
                Frees and allocates among 32 live segments under instant fit. Each column is a number of free fragments.
                """);
    }

    @Override
    public List<Job> jobs() {
        return FRAGMENTS.stream()
                .map(count -> new Job(
                        "churn",
                        count,
                        new JmhTask(VmemBenchmark.class, "churn", Map.of("fragments", count), List.of())))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        ToDoubleFunction<String> time = count -> results.time("churn", count);
        report.summary(
                "slowest over fastest, 100 to 1,000,000 fragments",
                Extremes.highest(FRAGMENTS, time) / Extremes.lowest(FRAGMENTS, time));
    }
}
