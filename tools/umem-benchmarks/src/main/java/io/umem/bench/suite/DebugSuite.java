package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Chart;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Estimate;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.util.ArrayList;
import java.util.List;

/** What each debugging mode costs. */
final class DebugSuite extends Suite {

    DebugSuite() {
        super("debug", Pace.FORKED, """
                Churn with no debugging (umem), and under each value of UMEM_DEBUG; for sample, pair and batch too.
                """);
    }

    @Override
    public boolean publishes(Job job) {
        return job.row().equals("churn") && !job.column().equals("audit"); // default is audit and a little more
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String mode : List.of(UMEM, "sample", "lite", "lite+sample", "guards", "audit", "default")) {
            jobs.add(job("churn", mode));
        }
        for (String workload : List.of("pair", "batch")) {
            jobs.addAll(List.of(job(workload, UMEM), job(workload, "sample")));
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        List<List<String>> lines = new ArrayList<>();
        lines.add(List.of("", "nanoseconds", "over no debugging"));
        for (Job job : jobs()) {
            Estimate time = results.get(job.row(), job.column(), Task.TIME);
            if (time.measured()) {
                lines.add(List.of(
                        job.row() + ", " + (job.column().equals(UMEM) ? "no debugging" : job.column()),
                        Figures.estimate(time),
                        Figures.number(results.ratio(job.row(), job.column(), UMEM))));
            }
        }
        report.table(new ResultTable("The time of an operation under each value of UMEM_DEBUG", lines));
        report.chart(Chart.of("Nanoseconds an operation (lower is better)", results, Task.TIME));
        report.table(ResultTable.of("Nanoseconds in the fastest iteration", results, Task.FASTEST_TIME));
        report.garbage(results);
    }

    private static Job job(String workload, String mode) {
        List<String> flags = new ArrayList<>(JmhTask.WITH_GARBAGE);
        if (!mode.equals(UMEM)) {
            flags.add("-Dumem.debug=" + mode.replace('+', ','));
        }
        return new Job(workload, mode, JmhTask.of(workload, Contender.UMEM, flags));
    }
}
