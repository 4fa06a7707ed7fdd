package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;

/** Whether large blocks scale, or wait for a lock that all threads share. */
final class LargeSuite extends Suite {
    private static final String ONE = "large";
    private static final String TWO = "large2";

    LargeSuite() {
        super("large", Pace.FORKED, """
                One thread (large) or two (large2), each replacing random members of its own 32 blocks of 256 KiB to 4 MiB.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String workload : List.of(ONE, TWO)) {
            for (Contender contender : Contender.leaders()) {
                jobs.add(new Job(workload, contender, JmhTask.of(workload, contender)));
            }
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        for (String column : results.columns()) {
            report.summary(
                    "throughput of 2 threads over 1, " + column, results.time(ONE, column) / results.time(TWO, column));
        }
    }
}
