package io.umem.slab.debug;

import io.umem.internal.Headroom;
import io.umem.slab.engine.Engine;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Picks the allocations to sample. The bytes from one sample to the next are drawn from an exponential distribution, so
 * a block of {@code size} is picked with a chance of {@code 1 - exp(-size / mean)} whatever came before it. That is why
 * threads can share a countdown with no lock: a race only blurs the statistics.
 */
final class Sampler {
    private static final int COUNTDOWNS = 256;

    /** Keeps the countdowns on cache lines of their own, with a gap after the array's length too. */
    private static final int STRIDE = 16;

    final Samples samples;

    private final Engine engine;
    private final double mean;
    private final long[] countdowns = new long[(COUNTDOWNS + 1) * STRIDE];
    private final AtomicLong clock = new AtomicLong(1);

    Sampler(Engine engine) {
        this.engine = engine;
        samples = new Samples(engine.faults());
        mean = (double) engine.settings().debug().sample();
        for (int id = 0; id < COUNTDOWNS; id++) {
            countdowns[countdownOf(id)] = bytesToNextSample();
        }
    }

    /** Counts an allocation that is about to be made, unless it is one to sample or has a bad size. */
    boolean passes(long size) {
        long[] left = countdowns;
        int own = countdownOf(Thread.currentThread().threadId());
        if (Long.compareUnsigned(size, left[own]) >= 0) {
            return false;
        }
        left[own] -= size;
        return true;
    }

    /** Counts the result of an allocation, and returns it. */
    long allocated(long address, long size) {
        if (address != 0 && (countdowns[countdownOf(Thread.currentThread().threadId())] -= size) <= 0) {
            sample(address, size);
        }
        return address;
    }

    /** Returns a time earlier than every later sample's. Only this moves the clock, which saves each sample an atomic. */
    long now() {
        return clock.getAndIncrement();
    }

    private void sample(long address, long size) {
        try {
            countdowns[countdownOf(Thread.currentThread().threadId())] = bytesToNextSample();
            Headroom.ensure();
            double blocks = -1 / Math.expm1((double) -size / mean);
            String cache = Home.of(engine.pageMap(), address).cache();
            samples.put(describe(address, size, blocks, cache));
        } catch (LinkageError | VirtualMachineError e) {
            // The caller must get the block, sampled or not.
        }
    }

    /** Makes a sample, and tells Flight Recorder of it. */
    private Sample describe(long address, long size, double blocks, String cache) {
        engine.monitor().sampled(address, size, Math.round(blocks * (double) size));
        Thread thread = Thread.currentThread();
        long now = System.currentTimeMillis();
        LazyStack where = new LazyStack();
        return new Sample(address, size, blocks, cache, thread.threadId(), thread.getName(), now, where, clock.get());
    }

    private long bytesToNextSample() {
        return 1 + (long) Math.min(-Math.log1p(-ThreadLocalRandom.current().nextDouble()) * mean, 0x1p62);
    }

    private static int countdownOf(long threadId) {
        return (((int) threadId & (COUNTDOWNS - 1)) + 1) * STRIDE;
    }
}
