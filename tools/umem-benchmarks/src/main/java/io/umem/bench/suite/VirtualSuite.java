package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;

/** What it costs to allocate on a virtual thread. */
final class VirtualSuite extends Suite {

    VirtualSuite() {
        super("virtual", Pace.FORKED, """
                Pair on one long-lived virtual thread.
                """);
    }

    @Override
    public List<Job> jobs() {
        return Contender.leaders().stream()
                .map(contender -> new Job("pair", contender, JmhTask.of("pair", contender, JmhTask.ON_VIRTUAL_THREAD)))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
    }
}
