package io.umem.bench.suite;

import io.umem.bench.probe.PinningProbe;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;

/** How much memory a few long-lived blocks hold on to. */
final class PinningSuite extends Suite {
    private static final List<String> SIZES =
            List.of("4096", "5000", "16384", "131072", "4096-65536", "131073-1048576");

    PinningSuite() {
        super("pinning", Pace.ONCE, """
                Fills 256 MiB with blocks of a size or a range of sizes, keeps a random one in 50, frees the rest and reaps.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String sizes : SIZES) {
            List<String> range = List.of(sizes.split("-", 2));
            for (String backend : BACKENDS) {
                jobs.add(new Job(
                        sizes, backend, new ProbeTask(PinningProbe.class, backend, range.getFirst(), range.getLast())));
            }
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.table(ResultTable.of("Committed over live, by block size in bytes", results, "pinned"));
        double worst = Extremes.highest(
                SIZES, sizes -> Extremes.highest(BACKENDS, backend -> results.value(sizes, backend, "pinned")));
        report.summary("committed over live, worst", worst);
    }
}
