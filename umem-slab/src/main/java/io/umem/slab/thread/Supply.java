package io.umem.slab.thread;

import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/** The layers of one cache below its bins. It fills and empties them, from the depot first, and runs no callback. */
public final class Supply {
    public final BlockShape shape;
    public final SlabLayer slabs;
    public final Depot depot;

    /**
     * Whether a block is more than memory, so that only a constructor or destructor can take it from or to its slab.
     */
    private final boolean constructed;

    /** The allocations that no present bin has counted. */
    private final AtomicLong allocations = new AtomicLong();

    private volatile boolean closed;

    public Supply(SlabLayer slabs, Depot depot, boolean constructed) {
        this.slabs = slabs;
        this.depot = depot;
        this.constructed = constructed;
        shape = slabs.shape();
    }

    public void countAllocations(long count) {
        allocations.addAndGet(count);
    }

    public long allocationsOutsideBins() {
        return allocations.get();
    }

    /** Lets no more bins be made, and no more blocks into the depot. */
    public void close() {
        closed = true;
        depot.close();
    }

    public boolean isClosed() {
        return closed;
    }

    /** Moves up to {@code wanted} free blocks to {@code out[at]} on, and returns how many; none if it throws. */
    int refill(long[] out, int at, int wanted) {
        int count = depot.take(out, at, wanted);
        return count > 0 || constructed ? count : slabs.take(out, at, wanted);
    }

    /** Accepts all of {@code count} blocks or none. It does not throw. */
    boolean flush(long[] blocks, int from, int count) {
        if (depot.put(blocks, from, count)) {
            return true;
        }
        if (!constructed) {
            slabs.give(blocks, from, from + count);
        }
        return !constructed;
    }

    /**
     * Accepts all that was in a bin that is gone. If it throws, it has accepted nothing.
     *
     * @param unwanted whether the blocks should go on to their slabs in the present reap
     */
    void inherit(long[] blocks, boolean unwanted, long served) {
        if (unwanted || !flush(blocks, 0, blocks.length)) {
            depot.adopt(blocks, blocks.length, unwanted);
        }
        countAllocations(served);
    }

    /** Puts before each of {@code count} blocks the address of its state byte, as {@link Bins} wants it. */
    void addStateBytes(long[] blocks, int from, int count) {
        Slab slab = null;
        for (int i = count - 1; i >= 0; i--) {
            long block = blocks[from + i];
            if (slab == null || !slab.has(slab.indexAt(block))) {
                slab = Objects.requireNonNull(slabs.slabOf(block));
            }
            blocks[from + 2 * i] = slab.stateByte(slab.indexAt(block)) << Bins.SHIFT;
            blocks[from + 2 * i + 1] = block;
        }
    }
}
