package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.FootprintProbe;
import io.umem.bench.report.Metric;
import io.umem.bench.report.Report;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.ResidentTask;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.util.ArrayList;
import java.util.List;

/** Whether memory goes back when the load is gone. */
final class FootprintSuite extends Suite {
    private static final String ROW = "fill";
    private static final List<Metric> METRICS = List.of(
            new Metric("peak", "peak over live"),
            new Metric("idle", "% left after 25 idle seconds"),
            new Metric("trimmed", "% left when trimmed"));

    /** Keeps the JVM's own heap and compiler from growing the RSS while it is watched. */
    private static final List<String> STEADY_JVM =
            List.of("-Xms128m", "-Xmx128m", "-XX:+AlwaysPreTouch", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    FootprintSuite() {
        super("footprint", Pace.OVERLAPPED, """
                Writes 1 GiB in blocks of 256 B to 64 KiB and frees them in random order; the figures are growth in RSS.
                "Trimmed" is at once after a second such load and the allocator's own call to give memory back: reap(),
                malloc_trim, arena.N.purge, mi_collect or ReleaseFreeMemory.
                """);
    }

    @Override
    public List<String> otherNames() {
        return List.of("memory");
    }

    @Override
    public boolean publishes(Job job) {
        return !job.column().equals(Contender.MIMALLOC.label());
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String backend : BACKENDS) {
            jobs.add(new Job(ROW, FootprintProbe.UMEM_ON + backend, task(FootprintProbe.UMEM_ON + backend)));
        }
        Contender.cPeers().forEach(peer -> jobs.add(new Job(ROW, peer, task(peer.name()))));
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.metrics("Resident memory (lower is better)", results, ROW, METRICS);
    }

    private static Task task(String allocator) {
        List<String> arguments = List.of(allocator, String.valueOf(1L << 30), "25000");
        return new ResidentTask(new ProbeTask(FootprintProbe.class, arguments, STEADY_JVM), 2);
    }
}
