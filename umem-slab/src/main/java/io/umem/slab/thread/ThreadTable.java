package io.umem.slab.thread;

import io.umem.slab.sync.Mutex;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Leads from a thread to its area. All allocators share it, so that it is a constant and needs no bounds check. It
 * holds numbers only, and so keeps nothing alive.
 *
 * <p>A <em>token</em> is a thread's ID plus its allocator's <em>salt</em>, and may have either of two slots. A slot has
 * two words: the {@linkplain Bins handle} of an area, and the sum of that handle and the token. They are read with no
 * ordering at all, and the compiler may keep them across a loop. That is safe, since a mix of two entries does not add
 * up, and a stale one leads to the reader's own area, which says for itself whether it may be used. A thread that finds
 * both its slots taken reaches its bins through their lock.
 *
 * <p>For a mix to add up, a slot would have to change hands between the two reads, and the reader's token differ from
 * another thread's by just as much as two handles do, which is 65,536 times the distance between their areas.
 *
 * <p>The salts are the multiples of 2^64 over the golden ratio, of which the first n are more than 2^62 / n apart. So
 * tokens are unique while the allocators ever made, times the threads ever made, stay below 2^62.
 */
public final class ThreadTable {
    static final int NO_SLOT = -1;

    private static final int SLOTS = 16_384;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final long[] WORDS = new long[2 * SLOTS];
    private static final AtomicLong SALTS = new AtomicLong();
    private static final Mutex LOCK = new Mutex();

    private ThreadTable() {}

    /** Returns the handle of the current thread's area, or of one that has no bins. */
    public static long find(long salt) {
        long token = Thread.currentThread().threadId() + salt;
        int slot = (int) token & (SLOTS - 1);
        long handle = WORDS[slot];
        if (WORDS[SLOTS + slot] == token + handle) {
            return handle;
        }
        slot = ((int) token + SLOTS / 2) & (SLOTS - 1); // spelled out, since a call that is rare is not inlined
        handle = WORDS[slot];
        return WORDS[SLOTS + slot] == token + handle ? handle : Bins.NO_AREA;
    }

    static long newSalt() {
        return SALTS.addAndGet(GOLDEN_RATIO);
    }

    /** Enters an area in a free slot, and returns that; or {@link #NO_SLOT}. */
    static int claim(long token, long handle) {
        LOCK.lock();
        int first = (int) token & (SLOTS - 1);
        int slot = WORDS[first] == 0 ? first : (first + SLOTS / 2) & (SLOTS - 1);
        boolean free = WORDS[slot] == 0 && handle != 0;
        if (free) {
            WORDS[slot] = handle;
            WORDS[SLOTS + slot] = token + handle;
        }
        LOCK.unlock();
        return free ? slot : NO_SLOT;
    }

    static void release(int slot) {
        LOCK.lock();
        WORDS[slot] = 0;
        WORDS[SLOTS + slot] = 0;
        LOCK.unlock();
    }
}
