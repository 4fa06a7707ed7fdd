package io.umem.slab.slabs;

/**
 * What the blocks of one cache are like.
 *
 * @param size a multiple of the alignment, and at least 8
 * @param minPerSlab the fewest blocks that a slab may hold
 * @param key names the cache in the page map, below 2^16; with 0, its slabs are not entered there
 * @param scramble tells families apart in the page map: it is the same only for caches that are freed by the same call
 */
public record BlockShape(
        String name, long size, long alignment, int minPerSlab, int key, Tags tags, long scramble) {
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

    /** Returns a scramble that is far from 0 and from that of any other number. */
    public static long scramble(long number) {
        return (2 * number + 1) * 0x9E3779B97F4A7C15L;
    }

    public boolean isTagged() {
        return tags != Tags.NONE;
    }

    /** Returns 2^64 / size, rounded up: multiplying by it divides, and tests for a remainder. */
    static long reciprocal(long size) {
        return Long.divideUnsigned(-1L, size) + 1;
    }
}
