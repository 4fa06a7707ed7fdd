package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.program.ProgramWorkload;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;

/** What it costs to allocate on a virtual thread. */
final class VirtualSuite extends Suite {

    VirtualSuite() {
        super("virtual", Pace.FORKED, """
                Pair on one long-lived virtual thread; and 2,000 live virtual threads that each make and free 200 small blocks,
                and then wait for the others (crowd).
                """);
    }

    @Override
    public boolean publishes(Job job) {
        return job.row().equals(ProgramWorkload.CROWD);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (Contender contender : Contender.leaders()) {
            jobs.add(new Job("pair", contender, JmhTask.of("pair", contender, JmhTask.ON_VIRTUAL_THREAD)));
        }
        for (Contender contender : Contender.leaders()) {
            jobs.add(ProgramSuite.job(ProgramWorkload.CROWD, contender));
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
    }
}
