package io.umem.bench.suite;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.CDriverTask;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import io.umem.bench.workload.Workload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The nine loops, on umem and every peer. */
final class SpeedSuite extends Suite {
    private static final String FROM_C = "mimalloc-in-c";

    private static final List<Contender> JAVA_PEERS =
            List.of(Contender.NETTY_POOLED, Contender.NETTY_ADAPTIVE, Contender.ARENA, Contender.BYTE_BUFFER);

    private final List<Path> traces;

    SpeedSuite(List<Path> traces) {
        super("speed", Pace.FORKED, """
                An operation allocates a block, writes its first byte and frees it; in a trace it is one event.
                The C peers are called by critical downcall, and mimalloc-in-c has no JVM. Netty runs on an event loop.
                A confined arena cannot hand a block to another thread, so it has no larson or handoff.
                """);
        this.traces = traces;
    }

    @Override
    public List<String> otherNames() {
        return List.of("loops");
    }

    @Override
    public boolean publishes(Job job) {
        return Contender.leaders().stream().map(Contender::label).anyMatch(job.column()::equals);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        Workload.ALL.forEach(workload -> addJobs(jobs, workload));
        traces.forEach(file -> addJobs(jobs, Workload.TRACE + file));
        return jobs;
    }

    private static void addJobs(List<Job> jobs, String workload) {
        Stream.of(Contender.ofAddresses(), JAVA_PEERS)
                .flatMap(List::stream)
                .filter(contender -> contender != Contender.ARENA
                        || !Set.of("larson", "handoff").contains(workload))
                .forEach(contender -> jobs.add(new Job(workload, contender, JmhTask.of(workload, contender))));
        if (Workload.BASIC.contains(workload)) {
            jobs.add(new Job(workload, FROM_C, Optional.of(CLibrary.MIMALLOC), new CDriverTask(workload)));
        }
    }

    @Override
    public void report(Results results, Report report) {
        new Comparison(results, Workload.ALL).addTo(report);
        report.table(ResultTable.of("Nanoseconds in the fastest iteration", results, Task.FASTEST_TIME));
        report.garbage(results);
    }
}
