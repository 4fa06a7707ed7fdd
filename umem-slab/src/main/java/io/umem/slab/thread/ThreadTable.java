package io.umem.slab.thread;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Leads from a thread to its area. All allocators share it, so that it is a constant and needs no bounds check; it holds
 * numbers only, and so keeps nothing alive.
 *
 * <p>A <em>token</em> is a thread's ID plus its allocator's <em>salt</em>. Its low bits choose a <em>slot</em> of two
 * words: the {@linkplain Bins handle} of an area, and the sum of that handle and the token. They are read with no
 * ordering at all, and the compiler may keep them across a loop. That is safe, since a mix of two entries does not add
 * up, and a stale one leads to the reader's own area, which says for itself whether it may be used.
 *
 * <p>The salts are the multiples of 2^64 over the golden ratio, of which the first n are more than 2^62 / n apart. So
 * tokens are unique while the allocators ever made, times the threads ever made, stay below 2^62.
 */
public final class ThreadTable {
    static final int NO_SLOT = -1;

    private static final int SLOTS = 8192;

    /** A thread whose own slot is taken uses one of the next few, which costs a few nanoseconds an operation. */
    private static final int PROBES = 16;

    private static final long[] WORDS = new long[2 * SLOTS];
    private static final AtomicLong SALTS = new AtomicLong();

    private ThreadTable() {}

    /** Returns the current thread's token. */
    public static long token(long salt) {
        return Thread.currentThread().threadId() + salt;
    }

    /** Returns the slot that the hit path looks at. */
    public static int slotOf(long token) {
        return (int) token & (SLOTS - 1);
    }

    /** Returns the handle that is the caller's if {@link #isOwned} says so. */
    public static long handle(int slot) {
        return WORDS[slot];
    }

    public static boolean isOwned(int slot, long token, long handle) {
        return WORDS[SLOTS + slot] == token + handle;
    }

    static long newSalt() {
        return SALTS.addAndGet(0x9E3779B97F4A7C15L);
    }

    /** Enters the caller's area in a free slot, and returns that; or {@link #NO_SLOT}. */
    static synchronized int claim(long token, long handle) {
        for (int probe = 0; probe < PROBES; probe++) {
            int slot = slotOf(token + probe);
            if (WORDS[slot] == 0) {
                WORDS[slot] = handle;
                WORDS[SLOTS + slot] = token + handle;
                return slot;
            }
        }
        return NO_SLOT;
    }

    static synchronized void release(int slot) {
        WORDS[slot] = 0;
        WORDS[SLOTS + slot] = 0;
    }
}
