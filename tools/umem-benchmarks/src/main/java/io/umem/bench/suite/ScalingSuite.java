package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.SpeedupProbe;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.List;

/** Throughput as threads are added. */
final class ScalingSuite extends Suite {
    private static final String ONE = Workload.THREADS + 1;
    private static final String TWO = Workload.THREADS + 2;
    private static final String MANY = Workload.THREADS + 64;
    private static final String WINDOWS = "windows";
    private static final List<String> SHARES = List.of(ONE, TWO, MANY);
    private static final List<Contender> CONTENDERS =
            List.of(Contender.UMEM, Contender.MIMALLOC3, Contender.TCMALLOC, Contender.MIMALLOC);

    ScalingSuite() {
        super("scaling", Pace.FORKED, """
                Each thread churns 1,024 blocks of its own, of 16 to 1,023 B. In "windows", two threads work for 10 ms at a
                time, each alone and then together; all but the last figure leave out the stretches in which the host took
                a processor away. In "threads-N", threads take equal shares of a fixed amount of work, so the slowest
                processor sets the time, where one thread alone may have had the fastest.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (Contender contender : CONTENDERS) {
            jobs.add(new Job(WINDOWS, contender, new ProbeTask(SpeedupProbe.class, contender.name())));
        }
        for (String workload : SHARES) {
            for (Contender contender : CONTENDERS) {
                jobs.add(new Job(workload, contender, JmhTask.of(workload, contender)));
            }
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.table(ResultTable.of(
                "In windows: nanoseconds an operation, and the throughput of 2 threads over 1",
                SpeedupProbe.METRICS,
                results.columns(),
                (metric, column) -> Figures.estimate(results.get(WINDOWS, column, metric))));
        report.table(ResultTable.of(
                "In equal shares: nanoseconds an operation",
                SHARES,
                results.columns(),
                (row, column) -> Figures.estimate(results.get(row, column, Task.TIME))));
        report.table(ResultTable.of(
                "In equal shares: throughput over one thread's",
                SHARES,
                results.columns(),
                (row, column) -> Figures.number(results.time(ONE, column) / results.time(row, column))));
        report.summary("throughput of 2 threads over 1", results.value(WINDOWS, UMEM, "speedup"));
        report.summary("throughput of 64 threads over 2", results.time(TWO, UMEM) / results.time(MANY, UMEM));
    }
}
