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
 * spell of either processor falls on all three alike. Every window counts. The argument is the allocator.
 */
public final class SpeedupProbe {
    /** The metrics: nanoseconds an operation, for one thread on either processor, and for both. */
    public static final String ALONE = "alone";

    public static final String TOGETHER = "together";

    /** The metric of the first over the second. */
    public static final String SPEEDUP = "speedup";

    private static final long WINDOW_NANOS = 10_000_000;

    /** Before a window, for its threads to wake and to fill their caches. */
    private static final long LEAD_NANOS = 2_000_000;

    private static final int STRETCH = 8;

    private final Lane first;
    private final Lane second;
    private long turns;
    private long roundsAlone;
    private long roundsTogether;

    /** A thread on a processor of its own, which sleeps outside its windows. */
    private record Lane(ExecutorService thread, Loop loop) {
        static Lane start(Allocator allocator, Workload workload, int processor) {
            ExecutorService thread = Executors.newSingleThreadExecutor(
                    Thread.ofPlatform().daemon().factory());
            thread.execute(() -> Affinity.pin(processor));
            return new Lane(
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
        first = Lane.start(allocator, workload, 0);
        second = Lane.start(allocator, workload, 1);
    }

    public static void main(String[] args) {
        Workload workload = Workload.privateBlocks();
        SpeedupProbe probe = new SpeedupProbe(Contender.valueOf(args[0]).open(), workload);
        Probe.repeat(2 * Probe.warmupMillis(), probe::turn);
        probe.turns = probe.roundsAlone = probe.roundsTogether = 0;
        Probe.repeat(STRETCH * Probe.measureMillis(), probe::turn);

        double nanos = (double) probe.turns * WINDOW_NANOS / workload.operations();
        double alone = 2 * nanos / (double) probe.roundsAlone;
        double together = nanos / (double) probe.roundsTogether;
        Probe.print(ALONE, alone);
        Probe.print(TOGETHER, together);
        Probe.print(SPEEDUP, alone / together);
    }

    private void turn() {
        roundsAlone += window(List.of(first));
        roundsTogether += window(List.of(first, second));
        roundsAlone += window(List.of(second));
        turns++;
    }

    private static long window(List<Lane> lanes) {
        long start = System.nanoTime() + LEAD_NANOS;
        List<CompletableFuture<Long>> counts = lanes.stream()
                .map(lane -> CompletableFuture.supplyAsync(() -> lane.roundsFrom(start), lane.thread()))
                .toList();
        return counts.stream().mapToLong(CompletableFuture::join).sum();
    }
}
