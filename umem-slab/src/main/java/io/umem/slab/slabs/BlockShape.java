package io.umem.slab.slabs;

/**
 * What the blocks of one cache are like.
 *
 * @param size a multiple of the alignment, and at least 8
 * @param minPerSlab the fewest blocks that a slab may hold
 * @param key names the cache in the page map, below 2^16; with 0, its slabs are not entered there
 * @param scramble tells caches apart in the page map; only those of one malloc, which have tags, may share one
 */
public record BlockShape(String name, long size, long alignment, int minPerSlab, int key, Tags tags, long scramble) {
    /** Whether each block has a tag, and where that is looked up. */
    public enum Tags {
        NONE,
        OWN_TABLE,
        /** In the {@link FrontTable} too, for which no other family in the process may have the same scramble. */
        FRONT_TABLE;

        public static Tags of(boolean tagged) {
            return tagged ? OWN_TABLE : NONE;
        }
    }

    public boolean isTagged() {
        return tags != Tags.NONE;
    }

    /** Returns 2^64 / size, rounded up: multiplying by it divides, and tests for a remainder. */
    static long reciprocal(long size) {
        return Long.divideUnsigned(-1L, size) + 1;
    }
}
