package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.slabs.Slab;

/** The cache that a block is from, and the bytes that it counts for in the statistics. */
record Home(String cache, long bytes, boolean inSlab) {
    /** Looks up a block that the caller holds. */
    static Home of(Heap heap, long address) {
        if (heap.slabAt(address) instanceof Slab slab) {
            return new Home(slab.layer().shape().name(), slab.layer().blockSize(), true);
        }
        LargeBlocks.Found large = requireNonNull(LargeBlocks.find(heap, address));
        return new Home(large.family().name(), large.family().rounded(large.size()), false);
    }
}
