package io.umem.slab.debug;

import io.umem.slab.engine.Engine;
import io.umem.slab.thread.Bins;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Picks the allocations to sample. The bytes from one sample to the next are drawn from an exponential distribution, so
 * a block of {@code size} is picked with a chance of {@code 1 - exp(-size / mean)} whatever came before it. A countdown
 * can therefore be restarted at any time, and a thread that has none can toss a coin for each block.
 */
final class Sampler {
    final Samples samples = new Samples();

    private final Engine engine;
    private final long[][] table;
    private final double mean;
    private final AtomicLong clock = new AtomicLong();

    Sampler(Engine engine) {
        this.engine = engine;
        table = engine.threadTable();
        mean = (double) engine.settings().debug().sample();
    }

    /** Counts the result of an allocation, and returns it. */
    long allocated(long address, long size) {
        long threadId = Thread.currentThread().threadId();
        long[] bins = Bins.lookUp(table, threadId);
        if (address != 0 && (!Bins.isOwned(bins, threadId) || Bins.countDown(bins, size) <= 0)) {
            allocatedSlowly(address, size);
        }
        return address;
    }

    /** Runs the free of a block that passed the filter. The sample outlives a free that throws. */
    void free(long address, Runnable free) {
        Long key = address;
        Sample sample = samples.at(key);
        free.run();
        if (sample != null) {
            samples.remove(key, sample);
        }
    }

    long now() {
        return clock.get();
    }

    private void allocatedSlowly(long address, long size) {
        Thread thread = Thread.currentThread();
        long[] bins = Bins.lookUp(table, thread.threadId());
        if (!(Bins.isOwned(bins, thread.threadId()) ? restart(bins, size) : toss(size))) {
            return;
        }
        try {
            double blocks = 1 / chanceOf(size);
            String cache = Home.of(engine.heap(), address).cache();
            long millis = System.currentTimeMillis();
            long serial = clock.incrementAndGet();
            samples.put(
                    address,
                    new Sample(
                            size, blocks, cache, thread.threadId(), thread.getName(), millis, new Throwable(), serial));
            engine.monitor().sampled(address, size, Math.round(blocks * (double) size));
        } catch (OutOfMemoryError e) {
            // The caller must get the block, sampled or not.
        }
    }

    /** Sets the countdown anew, and returns whether to sample. One that stood at 0 was new, and has not run out. */
    private boolean restart(long[] bins, long size) {
        long left = Bins.countDown(bins, 0);
        long next = 1 + (long) Math.min(ThreadLocalRandom.current().nextExponential() * mean, 0x1p62);
        var _ = Bins.countDown(bins, left - next);
        return (left <= 0 && left != -size) || toss(size);
    }

    private boolean toss(long size) {
        double coin = ThreadLocalRandom.current().nextDouble();
        return coin * mean < (double) size && coin < chanceOf(size);
    }

    private double chanceOf(long size) {
        return -Math.expm1((double) -size / mean);
    }
}
