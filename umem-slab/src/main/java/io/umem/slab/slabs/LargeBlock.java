package io.umem.slab.slabs;

import io.umem.vmem.internal.Segment;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A block that is a segment of the heap by itself. It knows the size that was asked for, so its free is checked
 * exactly.
 */
public final class LargeBlock extends Tenant {
    private static final AtomicLongFieldUpdater<LargeBlock> SIZE =
            AtomicLongFieldUpdater.newUpdater(LargeBlock.class, "size");

    private final LargeBlocks owner;
    final Segment segment;

    /** What the caller asked for, or 0 while the block is free in a thread's cache. */
    private volatile long size;

    /** The committed bytes at its start, in whole pages. Only its holder changes it, under the family's lock. */
    long capacity;

    /** How often it has been handed out. Only its holder writes this. */
    long allocations;

    @Nullable
    LargeBlock previous;

    @Nullable
    LargeBlock next;

    LargeBlock(LargeBlocks owner, Segment segment) {
        super(owner, segment.start());
        this.owner = owner;
        this.segment = segment;
    }

    public LargeBlocks owner() {
        return owner;
    }

    public long address() {
        return first;
    }

    /** Returns the size that was asked for, or 0 if the block is free. */
    public long size() {
        return size;
    }

    /** Returns the bytes that a caller holds, in whole pages. */
    public long heldBytes() {
        return owner.rounded(size);
    }

    public long capacity() {
        return capacity;
    }

    /** Gives a free block to a caller, and returns its address. */
    public long handOut(long askedFor) {
        allocations++;
        setSize(askedFor);
        return first;
    }

    /** Takes the block from a caller who holds it with this size. Of two frees that race, only one succeeds. */
    public boolean takeBack(long heldSize) {
        return heldSize != 0 && SIZE.compareAndSet(this, heldSize, 0);
    }

    void setSize(long askedFor) {
        SIZE.lazySet(this, askedFor);
    }
}
