package io.umem.slab.engine;

import java.util.concurrent.ThreadLocalRandom;

/**
 * The sampled blocks of one size class, and the odds of being one. They have a cache of their own, so that they fail the
 * check that every free makes anyway, and no other block's free does anything for their sake. Users see the two caches
 * as one.
 *
 * <p>An allocation is picked with a chance of its size over the period. A thread's bin cannot know the sizes to come, so
 * its alarm is set by the odds of the class's size, and an allocation that it stops is then {@linkplain #keeps thinned}.
 */
final class Twin {
    private static final double LONGEST_GAP = 0x1p46;

    final Cache cache;
    private final Sampling sampling;
    private final long period;

    /** The size by which the alarm is set. */
    private final long alarmSize;

    private final double gapScale;

    Twin(Cache cache, Sampling sampling, long period) {
        this.cache = cache;
        this.sampling = sampling;
        this.period = period;
        alarmSize = Math.min(cache.blockSize(), period);
        gapScale = 1 / Math.log1p((double) -alarmSize / (double) period);
    }

    /** Draws how many allocations come before the next that the alarm stops. */
    long nextGap() {
        return (long) Math.min(Math.log(1 - ThreadLocalRandom.current().nextDouble()) * gapScale, LONGEST_GAP);
    }

    /** Decides on an allocation that the alarm stopped. */
    boolean keeps(long size) {
        return ThreadLocalRandom.current().nextDouble() * (double) alarmSize < (double) size;
    }

    /** Decides on an allocation that the alarm had no say in. */
    boolean picks(long size) {
        return ThreadLocalRandom.current().nextDouble() * (double) period < (double) size;
    }

    /** Returns a block that is now a sample, or 0 if it would take a reap to get one. */
    long alloc(long size) {
        long address = cache.allocIfAtHand();
        if (address != 0) {
            sampling.picked(address, size, Math.max(1, (double) period / (double) size), cache.spec.name());
        }
        return address;
    }

    /** Frees {@code address}, if it is in one of the twin's slabs. */
    boolean free(long address) {
        return cache.isInOurSlabs(address) && release(address);
    }

    /** Like {@link #free}, but it asks the page map's table only, and so misses a few blocks. */
    boolean freeQuickly(long address) {
        return cache.isSurelyOurs(address) && release(address);
    }

    private boolean release(long address) {
        sampling.freeing(address);
        cache.free(address);
        return true;
    }
}
