package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import io.umem.bench.workload.Steps;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Eight threads, each of which replaces random members of its own 512 blocks of 4 to 128 KiB. */
final class MediumThreads implements ProgramWorkload {
    private static final int THREADS = 8;
    private static final int BLOCKS = 512;
    private static final int STEPS_A_CALL = 1024;

    private final AddressSlots heap;
    private final List<Churner> workers = new ArrayList<>();

    /** How often a thread goes through its steps in a round: enough that waking it is a small part. */
    private final int cycles;

    MediumThreads(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.cycles = Math.ceilDiv(4, shrink);
        for (int seed = 0; seed < THREADS; seed++) {
            workers.add(new Churner(seed));
        }
        onEveryThread(Churner::fill);
    }

    @Override
    public long round() {
        onEveryThread(Churner::work);
        return (long) THREADS * cycles * Steps.COUNT;
    }

    @Override
    public void close() {
        onEveryThread(Churner::empty);
        workers.forEach(worker -> worker.thread.close());
    }

    private void onEveryThread(Consumer<Churner> action) {
        workers.stream()
                .map(worker -> CompletableFuture.runAsync(() -> action.accept(worker), worker.thread))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private final class Churner {
        private final ExecutorService thread =
                Executors.newSingleThreadExecutor(Thread.ofPlatform().daemon().factory());
        private final long[] blocks = new long[BLOCKS];
        private final long[] steps;
        private final int[] sizesBetweenRounds;

        Churner(int seed) {
            steps = Steps.draw(BLOCKS, 4 << 10, 128 << 10, seed);
            sizesBetweenRounds = Steps.sizesBefore(steps, 0);
        }

        void fill() {
            for (int i = 0; i < BLOCKS; i++) {
                blocks[i] = Memory.touch(heap.acquire(sizesBetweenRounds[i]));
            }
        }

        void work() {
            for (int done = 0; done < cycles * Steps.COUNT; done += STEPS_A_CALL) {
                replace(done % Steps.COUNT);
            }
        }

        private void replace(int from) {
            for (int i = from; i < from + STEPS_A_CALL; i++) {
                long step = steps[i];
                heap.release(blocks[Steps.slot(step)], Steps.oldSize(step));
                blocks[Steps.slot(step)] = Memory.touch(heap.acquire(Steps.size(step)));
            }
        }

        void empty() {
            for (int i = 0; i < BLOCKS; i++) {
                heap.release(blocks[i], sizesBetweenRounds[i]);
            }
        }
    }
}
