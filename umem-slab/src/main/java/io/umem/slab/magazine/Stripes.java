package io.umem.slab.magazine;

import java.util.concurrent.atomic.AtomicInteger;

/** One allocator's stripes. Java cannot say which CPU a thread is on, so threads are spread over them instead. */
public final class Stripes {
    private static final int KEY_BITS = 7;

    private final int count;
    private final int tableLength;
    private final AtomicInteger assigned = new AtomicInteger();

    public Stripes(int count) {
        this.count = count;
        // A power of two, with enough rows over to spread them evenly.
        tableLength =
                (Integer.bitCount(count) == 1 ? count : Math.max(32, 4 * Integer.highestOneBit(count))) << KEY_BITS;
    }

    public int count() {
        return count;
    }

    /** Returns the stripe for a new thread cache, in turn. */
    public int assign() {
        return Math.floorMod(assigned.getAndIncrement(), count);
    }

    /** Returns the stripe of a thread that has no cache. */
    public int of(long threadId) {
        int row = (hash(threadId) & (tableLength - 1)) >>> KEY_BITS;
        return row < count ? row : row % count;
    }

    /** Returns the length of a table with a place for each key below 128 and each thread, shared within a stripe. */
    public int tableLength() {
        return tableLength;
    }

    public static int indexOf(Thread thread, int key, int tableLength) {
        return (hash(thread.threadId()) | key) & (tableLength - 1);
    }

    private static int hash(long threadId) {
        return (int) threadId << KEY_BITS;
    }
}
