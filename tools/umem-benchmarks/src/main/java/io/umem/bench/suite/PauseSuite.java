package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.PauseProbe;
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

/** Whether giving memory back holds up a thread that has nothing to do with it. */
final class PauseSuite extends Suite {
    private static final List<Metric> METRICS = List.of(
            new Metric("quiet", "longest with nothing else going on"),
            new Metric("free", "longest during the frees"),
            new Metric("purge", "longest during the purge"),
            new Metric("freeing", "the frees themselves"));

    PauseSuite() {
        super("pause", Pace.FORKED, """
                The longest that one thread takes to replace a block of 256 KiB to 4 MiB, while another frees 4 GiB in blocks of
                64 KiB or of 1 GiB, and then while that memory is purged: by umem's maintenance, which runs every second
                instead of every ten, or by the peer's own call to give memory back.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        addJobs(jobs, "64-kib", 64 << 10);
        addJobs(jobs, "1-gib", 1 << 30);
        return jobs;
    }

    private static void addJobs(List<Job> jobs, String row, int size) {
        for (Contender contender : Contender.leaders()) {
            Task task = new ResidentTask(new ProbeTask(PauseProbe.class, contender.label(), String.valueOf(size)), 5);
            jobs.add(new Job(row, contender, task));
        }
    }

    @Override
    public void report(Results results, Report report) {
        for (String row : results.rows()) {
            report.metrics("Milliseconds, for " + row + " blocks", results, row, METRICS);
        }
    }
}
