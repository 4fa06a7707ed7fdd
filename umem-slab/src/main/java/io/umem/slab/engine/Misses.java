package io.umem.slab.engine;

/**
 * What a hit path turns to when it cannot serve. It goes through {@link #alloc} or {@link #free}, which are too long
 * for the JIT to inline. Otherwise a spell of misses, such as a run of large blocks, would have the whole descent
 * compiled into the hit path. That would then be too large to inline into its callers, and every later hit would take
 * a fifth longer. {@code InliningTest} fails on a JDK that inlines them.
 */
interface Misses {
    /** Finishes an allocation for which the pop returned {@code popped}, and no block. */
    long allocSlowly(long size, long[] area, long popped);

    /** Finishes a free whose push had this outcome. */
    void freeSlowly(long address, long size, long[] area, int outcome);

    static long alloc(Misses misses, long size, long[] area, long popped) {
        if (area.length == 0) {
            // spotless:off
            long[] _ = {9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9};
            // spotless:on
        }
        return misses.allocSlowly(size, area, popped);
    }

    static void free(Misses misses, long address, long size, long[] area, int outcome) {
        if (area.length == 0) {
            // spotless:off
            long[] _ = {9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9,9};
            // spotless:on
        }
        misses.freeSlowly(address, size, area, outcome);
    }
}
