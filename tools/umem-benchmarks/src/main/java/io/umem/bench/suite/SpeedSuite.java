package io.umem.bench.suite;

import static io.umem.bench.report.Verdict.Bound.AT_LEAST;
import static io.umem.bench.report.Verdict.Bound.AT_MOST;
import static io.umem.bench.report.Verdict.Bound.UNDER;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.Table;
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

/** The nine workloads, on umem and every peer. */
final class SpeedSuite extends Suite {
    private static final String FROM_C = "mimalloc-in-c";
    private static final String BEST_C = "best C peer";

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
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        Workload.ALL.forEach(workload -> addJobs(jobs, workload));
        traces.forEach(file -> addJobs(jobs, Workload.TRACE + file));
        return jobs;
    }

    private static void addJobs(List<Job> jobs, String workload) {
        Stream.of(List.of(Contender.UMEM), Contender.cPeers().reversed(), JAVA_PEERS)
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
        report.times(results);
        List<String> peers = Stream.concat(Stream.of(BEST_C), results.columns().stream())
                .filter(column -> !column.equals(UMEM))
                .toList();
        report.table(Table.of(
                "The peer's time over umem's (above 1, umem is faster)",
                results.rows(),
                peers,
                (row, peer) -> Figures.number(speedup(results, row, peer))));
        report.table(Table.of("Nanoseconds as the mean of all iterations, not the fastest", results, Task.MEAN_TIME));
        report.garbage(results);

        report.target(
                "speed over the best C peer, geometric mean of the nine",
                meanSpeedup(results, Workload.ALL, BEST_C),
                AT_LEAST,
                1.2);
        report.target(
                "speed over the best C peer, worst of the nine",
                Extremes.lowest(Workload.ALL, row -> speedup(results, row, BEST_C)),
                AT_LEAST,
                0.8);
        report.target(
                "speed over mimalloc and tcmalloc, worst of pair, batch, churn",
                Extremes.lowest(
                        Workload.BASIC,
                        row -> Math.min(
                                speedup(results, row, Contender.MIMALLOC.label()),
                                speedup(results, row, Contender.TCMALLOC.label()))),
                AT_LEAST,
                1);
        report.target(
                "speed over netty-adaptive, geometric mean of those three",
                meanSpeedup(results, Workload.BASIC, Contender.NETTY_ADAPTIVE.label()),
                AT_LEAST,
                4);
        report.target(
                "speed over Arena.ofConfined(), geometric mean of those three",
                meanSpeedup(results, Workload.BASIC, Contender.ARENA.label()),
                AT_LEAST,
                8);
        report.target(
                "time over mimalloc's from C, geometric mean of those three",
                1 / meanSpeedup(results, Workload.BASIC, FROM_C),
                AT_MOST,
                1.15);
        // JMH's worker makes a few objects an iteration, so "none" is anything below one small object in 1,600
        // operations.
        report.target(
                "bytes of garbage an operation, worst of those three",
                Extremes.highest(Workload.BASIC, row -> results.value(row, UMEM, Task.GARBAGE)),
                UNDER,
                0.01);
        Extremes.noteAbsentPeers(results, report, Task.TIME);
    }

    private static double speedup(Results results, String row, String peer) {
        if (!peer.equals(BEST_C)) {
            return results.ratio(row, peer, UMEM);
        }
        return Contender.cPeers().stream()
                .mapToDouble(each -> results.ratio(row, each.label(), UMEM))
                .filter(ratio -> !Double.isNaN(ratio))
                .min()
                .orElse(Double.NaN);
    }

    private static double meanSpeedup(Results results, List<String> rows, String peer) {
        return Math.exp(rows.stream()
                .mapToDouble(row -> Math.log(speedup(results, row, peer)))
                .average()
                .orElseThrow());
    }
}
