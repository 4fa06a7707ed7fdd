package io.umem.bench.probe;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Contender;
import io.umem.bench.run.Affinity;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Workload;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Counts what two threads get done on private blocks, each alone and then both together, in windows so short that a slow
 * spell of either processor falls on all three alike. The argument is the allocator.
 *
 * <p>A busy host may not run both processors at once, whatever is on them. So a stretch of windows is <em>quiet</em> only
 * if the kernel saw no {@linkplain Steal stolen time} in it, which no lock or shared line of an allocator causes.
 */
public final class SpeedupProbe {
    /** The metrics: nanoseconds an operation, alone and together, and their ratio, in quiet stretches if there are any. */
    public static final List<String> METRICS = List.of("alone", "together", "speedup", "quiet-share", "speedup-in-all");

    private static final long WINDOW_NANOS = 10_000_000;

    /** Before a window, for its threads to wake and to fill their caches. */
    private static final long LEAD_NANOS = 2_000_000;

    private static final int TURNS_IN_A_STRETCH = 5;

    /** How many times as long as it needs it goes on, in wait for quiet. */
    private static final int PATIENCE = 5;

    private final Runner first;
    private final Runner second;

    /** The rounds done in some turns, each of which has two windows alone and one together. */
    record Tally(long turns, long alone, long together) {
        static final Tally NONE = new Tally(0, 0, 0);

        Tally plus(Tally more) {
            return new Tally(turns + more.turns, alone + more.alone, together + more.together);
        }

        double speedup() {
            return 2.0 * (double) together / (double) alone;
        }
    }

    /** A thread on a processor of its own, which sleeps outside its windows. */
    private record Runner(ExecutorService thread, Loop loop) {
        static Runner start(Allocator allocator, Workload workload, int processor) {
            ExecutorService thread = Executors.newSingleThreadExecutor(
                    Thread.ofPlatform().daemon().factory());
            thread.execute(() -> Affinity.pin(processor));
            return new Runner(
                    thread,
                    CompletableFuture.supplyAsync(() -> workload.start(allocator), thread)
                            .join());
        }

        /** Counts the rounds that end within the window. */
        long roundsFrom(long start) {
            long rounds = 0;
            while (true) {
                loop.round();
                long elapsed = System.nanoTime() - start;
                if (elapsed >= WINDOW_NANOS) {
                    return rounds;
                }
                rounds += elapsed >= 0 ? 1 : 0;
            }
        }
    }

    private SpeedupProbe(Allocator allocator, Workload workload) {
        first = Runner.start(allocator, workload, 0);
        second = Runner.start(allocator, workload, 1);
    }

    public static void main(String[] args) {
        Workload workload = Workload.privateBlocks();
        SpeedupProbe probe = new SpeedupProbe(Contender.valueOf(args[0]).open(), workload);
        Probe.repeat(2 * Probe.warmupMillis(), probe::stretch);
        long wantedTurns = Math.max(1, Probe.measureMillis() / 5);
        Tally all = Tally.NONE;
        Tally quiet = Tally.NONE;
        while (quiet.turns() < wantedTurns && all.turns() < PATIENCE * wantedTurns) {
            long stolen = Steal.ticks();
            Tally stretch = probe.stretch();
            all = all.plus(stretch);
            quiet = Steal.ticks() == stolen ? quiet.plus(stretch) : quiet;
        }
        if (quiet.turns() > 0) {
            double nanos = (double) quiet.turns() * WINDOW_NANOS / workload.operations();
            Probe.print("alone", 2 * nanos / (double) quiet.alone());
            Probe.print("together", nanos / (double) quiet.together());
            Probe.print("speedup", quiet.speedup());
        }
        Probe.print("quiet-share", (double) quiet.turns() / (double) all.turns());
        Probe.print("speedup-in-all", all.speedup());
    }

    private Tally stretch() {
        long alone = 0;
        long together = 0;
        for (int turn = 0; turn < TURNS_IN_A_STRETCH; turn++) {
            alone += window(List.of(first));
            together += window(List.of(first, second));
            alone += window(List.of(second));
        }
        return new Tally(TURNS_IN_A_STRETCH, alone, together);
    }

    private static long window(List<Runner> lanes) {
        long start = System.nanoTime() + LEAD_NANOS;
        List<CompletableFuture<Long>> counts = lanes.stream()
                .map(lane -> CompletableFuture.supplyAsync(() -> lane.roundsFrom(start), lane.thread()))
                .toList();
        return counts.stream().mapToLong(CompletableFuture::join).sum();
    }
}
