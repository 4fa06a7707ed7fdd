package io.umem.slab.thread;

import io.umem.slab.sync.Mutex;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Leads from a thread to its area. All allocators share it, so that it is a constant and needs no bounds check. An area
 * holds numbers only, and so keeps nothing else alive.
 *
 * <p>A <em>token</em> is a thread's ID plus its allocator's <em>salt</em>, and may have either of two slots. The slots
 * are read with no ordering at all, and the compiler may keep one across a loop. That is safe, since an area carries
 * its owner's token. One that another thread has taken away has its stop word set, and one that the owner replaces
 * leaves the table before the owner's next read. A thread that finds both its slots taken reaches its bins through their
 * lock, and tries again after the next reap.
 *
 * <p>The salts are the multiples of 2^64 over the golden ratio, of which the first n are more than 2^62 / n apart, and
 * as far from 0. So tokens are unique while the allocators ever made, times the threads ever made, stay below 2^62.
 */
public final class ThreadTable {
    static final int NO_SLOT = -1;

    private static final int SLOTS = 16_384;
    static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final long[] @Nullable [] AREAS = new long[SLOTS][];
    private static final AtomicLong SALTS = new AtomicLong();
    private static final Mutex LOCK = new Mutex();

    private ThreadTable() {}

    /** Returns the current thread's area, or one that has no bins. */
    public static long[] find(long salt) {
        long token = Thread.currentThread().threadId() + salt;
        long[] area = AREAS[(int) token & (SLOTS - 1)];
        if (area != null && area[Bins.TOKEN] == token) {
            return area;
        }
        area = AREAS[((int) token + SLOTS / 2) & (SLOTS - 1)]; // spelled out, since a call that is rare is not inlined
        return area != null && area[Bins.TOKEN] == token ? area : Bins.NO_AREA;
    }

    static long newSalt() {
        return SALTS.addAndGet(GOLDEN_RATIO);
    }

    /** Enters an area in a free slot, and returns that; or {@link #NO_SLOT}. */
    static int claim(long token, long[] area) {
        LOCK.lock();
        int first = (int) token & (SLOTS - 1);
        int slot = AREAS[first] == null ? first : (first + SLOTS / 2) & (SLOTS - 1);
        boolean free = AREAS[slot] == null;
        if (free) {
            area[Bins.TOKEN] = token;
            AREAS[slot] = area;
        }
        LOCK.unlock();
        return free ? slot : NO_SLOT;
    }

    static void release(int slot) {
        LOCK.lock();
        AREAS[slot] = null;
        LOCK.unlock();
    }
}
