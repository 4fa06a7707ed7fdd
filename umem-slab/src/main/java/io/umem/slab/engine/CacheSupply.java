package io.umem.slab.engine;

import io.umem.slab.magazine.Magazine;
import io.umem.slab.magazine.MagazineLayer;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.thread.Supply;
import java.util.concurrent.atomic.AtomicLong;

/** Fills and empties the threads' bins of one cache, from and into its magazines and slabs. */
final class CacheSupply implements Supply {
    /** The rounds in a depot that are no surplus however few blocks are in use; a full bin has twice as many. */
    private static final long ALWAYS_KEPT = 1024;

    private final CacheSpec spec;
    private final SlabLayer slabs;
    private final MagazineLayer magazines;
    private final boolean shedsSurplus;

    /** The allocations that neither a present bin nor a stripe has counted. */
    private final AtomicLong otherAllocations = new AtomicLong();

    private volatile boolean closed;

    CacheSupply(CacheSpec spec, SlabLayer slabs, MagazineLayer magazines, boolean shedsSurplus) {
        this.spec = spec;
        this.slabs = slabs;
        this.magazines = magazines;
        this.shedsSurplus = shedsSurplus;
    }

    /** Counts a block that went straight from its slab to a caller. */
    void countAllocation() {
        otherAllocations.incrementAndGet();
    }

    long allocationsOutsideBins() {
        return otherAllocations.get() + magazines.allocations();
    }

    void close() {
        closed = true;
    }

    @Override
    public int key() {
        return slabs.shape().key();
    }

    @Override
    public long blockSize() {
        return slabs.blockSize();
    }

    @Override
    public MagazineLayer magazines() {
        return magazines;
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    /** A block with a constructor or a destructor is more than memory, and never comes from its slab in bulk. */
    @Override
    public int refill(int stripe, long[] out, int offset, int wanted) {
        int count = magazines.take(stripe, out, offset, wanted);
        if (count > 0 || spec.constructor() != null || spec.destructor() != null) {
            return count;
        }
        count = slabs.take(out, offset, wanted);
        for (int low = offset, high = offset + count - 1; low < high; low++, high--) {
            long lowest = out[low]; // goes on top, so that blocks are handed out in ascending order
            out[low] = out[high];
            out[high] = lowest;
        }
        return count;
    }

    @Override
    public int flush(int stripe, long[] blocks, int offset, int count) {
        int accepted = magazines.put(stripe, blocks, offset, count);
        if (shedsSurplus) {
            shedSurplus();
        }
        if (accepted == count || spec.destructor() != null) {
            return accepted;
        }
        slabs.give(blocks, offset + accepted, count - accepted);
        return count;
    }

    @Override
    public void inherit(long[] blocks, long allocations) {
        magazines.condemn(blocks);
        otherAllocations.addAndGet(allocations);
    }

    /**
     * Holds the depot to about three times what is in use. Magazines shuffle their blocks ever more and slabs sort them,
     * which is worth the trip where each scattered block also misses the cache for its tag.
     */
    private void shedSurplus() {
        while (true) {
            long keep = Math.max(ALWAYS_KEPT, (slabs.estimateTaken() - 2 * ALWAYS_KEPT) * 3 / 4);
            Magazine surplus = magazines.takeSurplus(keep);
            if (surplus == null) {
                return;
            }
            slabs.give(surplus.rounds(), 0, surplus.count());
            magazines.recycle(surplus);
        }
    }
}
