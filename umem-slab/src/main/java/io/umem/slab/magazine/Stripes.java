package io.umem.slab.magazine;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;

/** One allocator's stripes. Java cannot say which CPU a thread is on, so threads are spread over them instead. */
public final class Stripes {
    private final Padded[] locks;
    private final AtomicInteger assigned = new AtomicInteger();

    /** Keeps two locks out of one cache line. */
    @SuppressWarnings("unused")
    private static final class Padded extends ShortLock {
        private long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11;
    }

    public Stripes(int count) {
        locks = new Padded[count];
        Arrays.setAll(locks, _ -> new Padded());
    }

    public int count() {
        return locks.length;
    }

    /** Returns the stripe for a new thread cache, in turn. */
    public int assign() {
        return Math.floorMod(assigned.getAndIncrement(), locks.length);
    }

    /** Returns the stripe of a thread that has no cache. */
    public int of(long threadId) {
        return of(threadId, locks.length);
    }

    static int of(long threadId, int count) {
        return (int) ((Integer.toUnsignedLong((int) threadId * 0x9E3779B9) * count) >>> 32);
    }

    public long lockCount() {
        return Arrays.stream(locks).mapToLong(ShortLock::acquisitions).sum();
    }

    /** Runs {@code action} while no magazine can enter or leave a stripe. */
    public void whileLocked(Runnable action) {
        for (ShortLock lock : locks) {
            lock.lock();
        }
        try {
            action.run();
        } finally {
            for (ShortLock lock : locks) {
                lock.unlock();
            }
        }
    }

    ShortLock lock(int stripe) {
        return locks[stripe];
    }
}
