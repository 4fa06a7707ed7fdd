package io.umem.slab.slabs;

/**
 * What the blocks of one cache are like.
 *
 * @param size a multiple of the alignment, and at least 8
 * @param minPerSlab the fewest blocks that a slab may hold
 * @param key names the cache in the page map, below 2^16; with 0, its slabs are not entered there
 * @param family 0 if the blocks have no tags, and otherwise the same for caches that are freed by the same call
 * @param scramble tells untagged caches of one size apart; see {@link PlainTable}
 */
public record BlockShape(String name, long size, long alignment, int minPerSlab, int key, int family, long scramble) {
    /** Returns 2^64 / size, rounded up: multiplying by it divides, and tests for a remainder. */
    static long reciprocal(long size) {
        return Long.divideUnsigned(-1L, size) + 1;
    }

    public boolean isTagged() {
        return family != 0;
    }
}
