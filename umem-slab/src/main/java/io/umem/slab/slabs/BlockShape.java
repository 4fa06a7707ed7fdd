package io.umem.slab.slabs;

import org.jspecify.annotations.Nullable;

/**
 * What the blocks of one cache are like.
 *
 * @param size a multiple of the alignment, and at least 8
 * @param minPerSlab the fewest blocks that a slab may hold
 * @param key the number of the cache's bin in every thread, or 0 if it has none
 * @param exact whether each block has a state byte, which is set while a caller holds it
 * @param family the large blocks that are freed by the same call, or null for an object cache
 */
public record BlockShape(
        String name,
        long size,
        long alignment,
        int minPerSlab,
        char key,
        boolean exact,
        @Nullable LargeBlocks family) {}
