package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Slots;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The caller allocates batches and another thread frees them, with two batches in turn so that both can work at once.
 * The threads spin, since waking a parked one takes as long as a batch; the consumer parks only between iterations.
 */
final class Handoff implements Loop {
    static final int BATCH = 4096;
    private static final int SPINS_A_YIELD = 256;

    /** Longer than the slowest allocator takes over a batch. */
    private static final long PATIENCE_NANOS = 2_000_000;

    private final Slots[] batches;
    private final int size;
    private final ExecutorService executor;
    private final CompletableFuture<Void> consumer;

    // Each has one writer, and publishes that thread's work on the batch.
    private volatile long produced;
    private volatile long consumed;
    private volatile boolean closed;

    private volatile @Nullable Thread parked;

    Handoff(Allocator allocator, int size) {
        this.batches = new Slots[] {allocator.slots(BATCH), allocator.slots(BATCH)};
        this.size = size;
        this.executor = Executors.newSingleThreadExecutor(allocator.threads());
        this.consumer = CompletableFuture.runAsync(this::consume, executor);
    }

    @Override
    public void round() {
        long next = produced;
        awaitConsumed(next - batches.length + 1);
        Batch.allocateAll(batches[(int) (next % batches.length)], BATCH, size);
        produced = next + 1;
        LockSupport.unpark(parked);
    }

    @Override
    public void close() {
        try (executor) {
            awaitConsumed(produced);
            closed = true;
            LockSupport.unpark(parked);
        }
    }

    private void awaitConsumed(long count) {
        for (int spins = 1; consumed < count; spins++) {
            if (consumer.isDone()) {
                consumer.join(); // throws what stopped it
            }
            pause(spins);
        }
    }

    private void consume() {
        long busyAt = System.nanoTime();
        for (int spins = 1; !closed; spins++) {
            long next = consumed;
            if (next < produced) {
                Batch.freeAll(batches[(int) (next % batches.length)], BATCH, size);
                consumed = next + 1;
                busyAt = System.nanoTime();
            } else if (spins % SPINS_A_YIELD != 0 || System.nanoTime() - busyAt < PATIENCE_NANOS) {
                pause(spins);
            } else {
                parked = Thread.currentThread();
                if (next == produced && !closed) {
                    LockSupport.park();
                }
                parked = null;
            }
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // lets the JIT, or on one core the other side, have the processor
    private static void pause(int spins) {
        if (spins % SPINS_A_YIELD == 0) {
            Thread.yield();
        } else {
            Thread.onSpinWait();
        }
    }
}
