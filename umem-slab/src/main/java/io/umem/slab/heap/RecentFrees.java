package io.umem.slab.heap;

/** The last few segments freed, kept so that a second free is named as one even after the memory has gone back. */
final class RecentFrees {
    private static final int KEPT = 64;

    private final long[] starts = new long[KEPT];
    private final long[] sizes = new long[KEPT];
    private int next;

    /** Notes that blocks may have started anywhere in {@code size} bytes from {@code start}. */
    void add(long start, long size) {
        starts[next] = start;
        sizes[next] = size;
        next = (next + 1) % KEPT;
    }

    boolean contains(long address) {
        for (int i = 0; i < KEPT; i++) {
            if (address >= starts[i] && address - starts[i] < sizes[i]) {
                return true;
            }
        }
        return false;
    }
}
