package io.umem.internal.os;

/**
 * Remembers the huge pages that have been split, which saves a system call at each later purge within one. It has no
 * lock and may forget any of them, which costs only that call.
 */
final class SplitPages {
    private static final int SLOTS = 4096;

    private final long[] starts = new long[SLOTS];
    private final long hugePageSize;

    SplitPages(long hugePageSize) {
        this.hugePageSize = hugePageSize;
    }

    /** Returns whether a purge that starts or ends at {@code edge} cuts a huge page that may be whole, and notes it. */
    boolean cuts(long edge) {
        long start = edge & -hugePageSize;
        boolean cuts = start != edge && starts[slotOf(edge)] != start;
        if (cuts) {
            starts[slotOf(edge)] = start;
        }
        return cuts;
    }

    /** Hears that a range may get new huge pages. */
    void forget(long address, long size) {
        for (long i = 0; i <= Math.min(size / hugePageSize + 1, SLOTS); i++) {
            starts[slotOf(address + i * hugePageSize)] = 0;
        }
    }

    private int slotOf(long address) {
        return (int) (address / hugePageSize) & (SLOTS - 1);
    }
}
