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

    /** The committed bytes at its start, in whole pages. It is written under the family's lock. */
    volatile long capacity;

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
        owner.noteTail();
        return first;
    }

    /** Takes the block from a caller who holds it with this size. Of two frees that race, only one succeeds. */
    public boolean takeBack(long heldSize) {
        return heldSize != 0 && SIZE.compareAndSet(this, heldSize, 0);
    }

    /**
     * Lowers the capacity of a held block to what is held. The caller has the family's lock, but the holder may free the
     * block with none. A free clears the size and then reads the capacity, and this does the reverse; so if the size is
     * still there afterwards, the block's next free sees the new capacity.
     */
    void shedCapacity() {
        long held = size;
        long before = capacity;
        if (held != 0) {
            capacity = owner.rounded(held);
            if (size != held) {
                capacity = before;
            }
        }
    }

    void setSize(long askedFor) {
        SIZE.lazySet(this, askedFor);
    }
}
