package io.umem.bench.suite;

import static io.umem.bench.report.Verdict.Bound.AT_LEAST;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.Table;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.List;

/** Throughput as threads are added. */
final class ScalingSuite extends Suite {
    private static final String ONE = Workload.THREADS + 1;
    private static final String TWO = Workload.THREADS + 2;
    private static final String MANY = Workload.THREADS + 64;

    ScalingSuite() {
        super("scaling", Pace.FORKED, """
                Each thread churns 1,024 blocks of its own, of 16 to 1,023 B. The threads share out a fixed amount of work,
                and the time is the wall clock's over all of their operations.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String workload : List.of(ONE, TWO, MANY)) {
            for (Contender contender : List.of(Contender.UMEM, Contender.TCMALLOC, Contender.MIMALLOC)) {
                jobs.add(new Job(workload, contender, JmhTask.of(workload, contender)));
            }
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.table(Table.of(
                "Throughput over one thread's",
                results.rows(),
                results.columns(),
                (row, column) -> Figures.number(results.time(ONE, column) / results.time(row, column))));
        report.target(
                "throughput of 2 threads over 1", results.time(ONE, UMEM) / results.time(TWO, UMEM), AT_LEAST, 1.8);
        report.target(
                "throughput of 64 threads over 2", results.time(TWO, UMEM) / results.time(MANY, UMEM), AT_LEAST, 0.8);
        if (Runtime.getRuntime().availableProcessors() != 2) {
            report.note("The target for 64 threads is meant for two cores: run under taskset -c 0,1 to judge it.");
        }
    }
}
