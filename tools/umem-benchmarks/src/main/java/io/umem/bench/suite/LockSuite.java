package io.umem.bench.suite;

import io.umem.bench.probe.LockProbe;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.Table;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import io.umem.bench.workload.Workload;
import java.util.List;

/** How often each workload takes a shared lock, which is what limits it on many cores. */
final class LockSuite extends Suite {

    LockSuite() {
        super("locks", Pace.ONCE, """
                Shared-lock acquisitions in a steady state. There is a stripe lock for each processor and cache, a depot and a slab lock for
                each size class, and one heap lock.
                """);
    }

    @Override
    public List<Job> jobs() {
        return Workload.ALL.stream()
                .map(workload -> new Job(workload, UMEM, new ProbeTask(LockProbe.class, workload)))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.table(Table.of(
                "Acquisitions for each 1,000 operations",
                results.rows(),
                List.of("stripe", "depot", "slab", "heap", "all"),
                (row, lock) -> Figures.estimate(results.get(row, UMEM, lock))));
    }
}
