package io.umem.bench.suite;

import io.umem.bench.jmh.ObjectCacheBenchmark;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;

/** What keeping objects constructed saves. */
final class ObjectCacheSuite extends Suite {
    private static final String CACHED = "umem-cache";
    private static final String CONSTRUCTED = "construct";

    ObjectCacheSuite() {
        super("cache", Pace.FORKED, """
                Gets, touches and gives back a 256 B object whose constructor clears it and sets two links: from an object
                cache, or by allocating and constructing.
                """);
    }

    @Override
    public List<Job> jobs() {
        return List.of(
                new Job("pair", CACHED, new JmhTask(ObjectCacheBenchmark.class, "cached")),
                new Job("pair", CONSTRUCTED, new JmhTask(ObjectCacheBenchmark.class, "constructed")));
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
        report.summary("speed over allocating and constructing", results.ratio("pair", CONSTRUCTED, CACHED));
    }
}
