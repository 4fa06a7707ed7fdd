package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.report.Table;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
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
        report.times(results);
        report.table(Table.ratios("Time over that with no debugging", results, UMEM));
        report.garbage(results);
        report.summary("time of lite over no debugging", results.ratio("churn", "lite", UMEM));
        report.summary("time of sample over no debugging", results.ratio("churn", "sample", UMEM));
    }

    private static Job job(String workload, String mode) {
        List<String> flags = new ArrayList<>(JmhTask.WITH_GARBAGE);
        if (!mode.equals(UMEM)) {
            flags.add("-Dumem.debug=" + mode.replace('+', ','));
        }
        return new Job(workload, mode, JmhTask.of(workload, Contender.UMEM, flags));
    }
}
