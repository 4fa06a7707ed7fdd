package io.umem.slab.slabs;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The slabs of one cache. A slab is on the full list or the partial list, and is destroyed as soon as it is empty. */
public final class SlabLayer {
    private final BlockShape shape;
    private final long blockSize;
    private final long reciprocal;
    private final SlabFactory factory;
    private final Object cache;
    private final Consumer<UmemException> faults;

    /** A slab that stops being full goes to the back, which gives it time to empty. */
    @GuardedBy("this")
    private final SlabList partial = new SlabList();

    @GuardedBy("this")
    private final SlabList full = new SlabList();

    @GuardedBy("this")
    private final long[] single = new long[1];

    @GuardedBy("this")
    private long slabs;

    @GuardedBy("this")
    private long bytes;

    @GuardedBy("this")
    private long blocks;

    @GuardedBy("this")
    private long taken;

    @GuardedBy("this")
    private long created;

    @GuardedBy("this")
    private long lockCount;

    @GuardedBy("this")
    private int epoch;

    @GuardedBy("this")
    private boolean closed;

    /** A snapshot of the counters. */
    public record Figures(long slabs, long bytes, long blocks, long taken, long created, long lockCount) {
        public Figures plus(Figures other) {
            return new Figures(
                    slabs + other.slabs,
                    bytes + other.bytes,
                    blocks + other.blocks,
                    taken + other.taken,
                    created + other.created,
                    lockCount + other.lockCount);
        }
    }

    /**
     * Makes a layer with no slabs.
     *
     * @param cache what the layer belongs to, for those who come to it from an address
     * @param faults hears, under the lock, of blocks that come back twice
     */
    public SlabLayer(BlockShape shape, SlabFactory factory, Object cache, Consumer<UmemException> faults) {
        this.shape = shape;
        this.factory = factory;
        this.cache = cache;
        this.faults = faults;
        blockSize = shape.size();
        reciprocal = BlockShape.reciprocal(blockSize);
    }

    public BlockShape shape() {
        return shape;
    }

    public long blockSize() {
        return blockSize;
    }

    public Object cache() {
        return cache;
    }

    /**
     * Takes up to {@code wanted} blocks, in ascending order, and returns how many: none only if memory is
     * short or the layer is closed. If it throws, it has taken none.
     */
    public synchronized int take(long[] out, int offset, int wanted) {
        lockCount++;
        Slab slab = closed ? null : partial.first();
        if (slab == null && (closed || (slab = create()) == null)) {
            return 0;
        }
        int n = 0;
        try {
            n = slab.take(out, offset, wanted, factory.heap());
            if (n == 0 && wanted > 1) {
                n = slab.take(out, offset, 1, factory.heap());
            }
        } finally {
            if (slab.taken() == 0) {
                destroy(slab);
            }
        }
        if (n == 0) {
            return takeCommitted(out, offset);
        }
        noteTaken(slab, n);
        return n;
    }

    /** Like {@link #take}, for one block; returns 0 for none. */
    public synchronized long takeOne() {
        return take(single, 0, 1) == 0 ? 0 : single[0];
    }

    public synchronized void giveOne(long address) {
        single[0] = address;
        give(single, 0, 1);
    }

    /** Takes blocks back. One that is not taken from this layer is reported and left out. */
    public synchronized void give(long[] blocks, int offset, int count) {
        lockCount++;
        for (int at = offset, end = offset + count; at < end; ) {
            Slab slab = factory.pageMap().find(blocks[at]);
            int given = slab == null || slab.layer() != this ? 0 : giveTo(slab, blocks, at, end);
            if (given == 0) {
                reportSecondCopy(blocks[at]);
            }
            at += Math.max(given, 1);
        }
    }

    /** Returns whether {@code address} is the start of a block that is taken from this layer. */
    public boolean isTaken(long address) {
        Slab slab = factory.pageMap().find(address);
        int index = slab == null || slab.layer() != this ? -1 : slab.indexOf(address);
        return slab != null && index >= 0 && slab.addressOf(index) == address && slab.isTaken(index);
    }

    /** Tells of a block that was on its way back to a slab that already has it. */
    public void reportSecondCopy(long address) {
        try {
            faults.accept(new UmemException(
                    UmemException.Kind.DOUBLE_FREE,
                    address,
                    "a block of cache " + shape.name()
                            + " was freed twice, some time ago; UMEM_DEBUG=lite tells where"));
        } catch (OutOfMemoryError e) {
            // The rest of the batch must still go back.
        }
    }

    /** Purges free pages inside slabs: in all of them, or in those not taken from since the last periodic purge. */
    public synchronized void purge(boolean all) {
        for (Slab slab = partial.first(); slab != null; slab = slab.next) {
            if (slab.mayHaveSpare && (all || slab.epoch != epoch)) {
                slab.purge(factory.heap());
            }
        }
        epoch += all ? 0 : 1;
    }

    /** Makes every later {@link #take} come back empty. */
    public synchronized void close() {
        closed = true;
    }

    /** Closes the layer if no block is taken, and returns whether it did. */
    public synchronized boolean closeIfEmpty() {
        closed |= taken == 0;
        return taken == 0;
    }

    /** Returns whether the layer is closed and has no blocks out. */
    public synchronized boolean isFinished() {
        return closed && taken == 0;
    }

    /** Returns about how many blocks are taken. */
    @SuppressWarnings("GuardedBy") // an estimate is not worth the lock
    public long estimateTaken() {
        return taken;
    }

    public synchronized Figures figures() {
        return new Figures(slabs, bytes, blocks, taken, created, lockCount);
    }

    /** Adds the invariants that do not hold to {@code problems}. */
    public synchronized void verify(List<UmemException> problems) {
        long[] sums = new long[4];
        for (SlabList list : List.of(partial, full)) {
            for (Slab slab = list.first(); slab != null; slab = slab.next) {
                String problem = slab.isFull() != (list == full)
                        ? "it is on the wrong list"
                        : factory.pageMap().find(slab.addressOf(0)) != slab
                                ? "the page map does not lead to it"
                                : slab.verify(factory.heap());
                if (problem != null) {
                    problems.add(inconsistent(slab.segment.start(), "a slab: " + problem));
                }
                sums[0]++;
                sums[1] += slab.segment.size();
                sums[2] += slab.count();
                sums[3] += slab.taken();
            }
        }
        Figures counted = new Figures(sums[0], sums[1], sums[2], sums[3], created, lockCount);
        if (!counted.equals(figures())) {
            problems.add(inconsistent(0, "its slabs add up to " + counted + ", not " + figures()));
        }
    }

    int divide(long offset) {
        return (int)
                ((offset | blockSize) < 1L << 31 ? Math.unsignedMultiplyHigh(offset, reciprocal) : offset / blockSize);
    }

    @GuardedBy("this")
    private int giveTo(Slab slab, long[] blocks, int from, int to) {
        boolean wasFull = slab.isFull();
        int given = slab.give(blocks, from, to);
        taken -= given;
        if (wasFull && given > 0) {
            full.remove(slab);
            partial.addLast(slab);
        }
        if (slab.taken() == 0) {
            destroy(slab);
        }
        return given;
    }

    /** At the limit, the first slab may need a new page while a later one has a free block on a page that it holds. */
    @GuardedBy("this")
    private int takeCommitted(long[] out, int offset) {
        for (Slab slab = partial.first(); slab != null; slab = slab.next) {
            if (slab.hasCommittedBlock(factory.heap()) && slab.take(out, offset, 1, factory.heap()) == 1) {
                noteTaken(slab, 1);
                return 1;
            }
        }
        return 0;
    }

    @GuardedBy("this")
    private void noteTaken(Slab slab, int count) {
        taken += count;
        slab.epoch = epoch;
        if (slab.isFull()) {
            partial.remove(slab);
            full.addLast(slab);
        }
    }

    @GuardedBy("this")
    private @Nullable Slab create() {
        Slab slab = factory.create(this, bytes, created);
        if (slab != null) {
            created++;
            count(slab, 1);
            partial.addLast(slab);
        }
        return slab;
    }

    @GuardedBy("this")
    private void destroy(Slab slab) {
        partial.remove(slab);
        count(slab, -1);
        factory.destroy(slab);
    }

    @GuardedBy("this")
    private void count(Slab slab, int sign) {
        slabs += sign;
        bytes += sign * slab.segment.size();
        blocks += (long) sign * slab.count();
    }

    private UmemException inconsistent(long address, String detail) {
        return new UmemException(UmemException.Kind.INCONSISTENT, address, "cache " + shape.name() + ": " + detail);
    }
}
