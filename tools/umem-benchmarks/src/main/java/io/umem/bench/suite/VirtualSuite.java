package io.umem.bench.suite;

import static io.umem.bench.report.Verdict.Bound.AT_MOST;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.stream.Stream;

/** Virtual threads, which have no thread cache. */
final class VirtualSuite extends Suite {

    VirtualSuite() {
        super("virtual", Pace.FORKED, """
                Pair on a virtual thread. The yardstick, cas-sketch, is a bare stack of addresses behind one uncontended
                compare-and-set a call. The target is 25 ns on a machine where that takes 15.
                """);
    }

    @Override
    public List<Job> jobs() {
        return Stream.of(Contender.UMEM, Contender.CAS_SKETCH)
                .map(contender -> new Job("pair", contender, JmhTask.of("pair", contender, JmhTask.ON_VIRTUAL_THREAD)))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
        report.target(
                "time over the sketch's",
                results.ratio("pair", UMEM, Contender.CAS_SKETCH.label()),
                AT_MOST,
                25.0 / 15);
    }
}
