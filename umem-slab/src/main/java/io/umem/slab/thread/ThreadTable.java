package io.umem.slab.thread;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Leads from a thread to its area. All allocators share it, so that it is a constant and needs no bounds check; it holds
 * numbers only, and so keeps nothing alive.
 *
 * <p>A <em>token</em> is a thread's ID plus its allocator's <em>salt</em>. A <em>slot</em> has two words: the
 * {@linkplain Bins handle} of an area, and the sum of that handle and the token. They are read with no ordering at all,
 * and the compiler may keep them across a loop. That is safe, since a mix of two entries does not add up, and a stale
 * one leads to the reader's own area, which says for itself whether it may be used.
 *
 * <p>The first allocator that a thread uses gets the slot that the thread's ID chooses, which the processor can read
 * before it has the salt. Any other gets the slot that the token chooses, and so does one that <em>gives way</em>.
 *
 * <p>The salts are the multiples of 2^64 over the golden ratio, of which the first n are more than 2^62 / n apart. So
 * tokens are unique while the allocators ever made, times the threads ever made, stay below 2^62.
 */
public final class ThreadTable {
    /** A salt that no allocator has, and with which nothing is found. */
    public static final long NO_SALT = 0x9E3779B97F4A7C15L;

    static final int NO_SLOT = -1;

    private static final int SLOTS = 8192;

    /** A thread that finds both its slots taken uses one of the next few, which costs a few nanoseconds an operation. */
    private static final int PROBES = 16;

    private static final long[] WORDS = new long[2 * SLOTS];
    private static final AtomicLong SALTS = new AtomicLong(NO_SALT);

    private ThreadTable() {}

    /** Returns the handle in the slot that the current thread's ID chooses, which is of use if {@link #isFirst}. */
    public static long first() {
        return WORDS[slotOf(Thread.currentThread().threadId())];
    }

    public static boolean isFirst(long handle, long salt) {
        long id = Thread.currentThread().threadId();
        return WORDS[SLOTS + slotOf(id)] == id + salt + handle;
    }

    /** Returns the handle of the current thread's area, or {@link Bins#NONE}. */
    public static long find(long salt) {
        long id = Thread.currentThread().threadId();
        long token = id + salt;
        int slot = slotOf(id);
        long handle = WORDS[slot];
        if (WORDS[SLOTS + slot] == token + handle) {
            return handle;
        }
        slot = (int) token & (SLOTS - 1); // not slotOf: where this is rare, a call stays a call, and costs registers
        handle = WORDS[slot];
        return WORDS[SLOTS + slot] == token + handle ? handle : Bins.NONE;
    }

    /** Returns the handle in a slot that is the current thread's, but that {@link #find} does not look at; or 0. */
    static long findDisplaced(int slot, long salt) {
        long id = Thread.currentThread().threadId();
        if (slot == NO_SLOT || slot == slotOf(id) || slot == slotOf(id + salt)) {
            return 0;
        }
        long handle = WORDS[slot];
        return WORDS[SLOTS + slot] == id + salt + handle ? handle : 0;
    }

    static int slotOf(long number) {
        return (int) number & (SLOTS - 1);
    }

    static long handle(int slot) {
        return WORDS[slot];
    }

    static long newSalt() {
        return SALTS.addAndGet(NO_SALT);
    }

    /** Enters a thread's area in a free slot, and returns that; or {@link #NO_SLOT}. */
    static synchronized int claim(long threadId, long salt, long handle, boolean givesWay) {
        long token = threadId + salt;
        for (int probe = givesWay ? 0 : -1; probe < PROBES; probe++) {
            int slot = slotOf(probe < 0 ? threadId : token + probe);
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
