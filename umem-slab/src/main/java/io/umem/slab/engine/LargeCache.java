package io.umem.slab.engine;

import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings;
import io.umem.slab.heap.Contents;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCache;
import org.jspecify.annotations.Nullable;

/** The way of one family's large blocks, which has two steps: the thread's bin for them, and the heap. */
final class LargeCache {
    /** Stands for the size where the caller does not know it. */
    static final long ANY_SIZE = -1;

    /** A block that is less than this part of the limit is copied even there, since each move splits mappings. */
    private static final int WORTH_MOVING = 64;

    final LargeBlocks blocks;
    private final Engine engine;
    private final Heap heap;

    /**
     * Whether freed blocks wait in bins. They do not where the fit was chosen for where it puts blocks, where one would
     * pin a whole span with no tick to take it, or where debugging checks a freed block when its memory is next used.
     */
    private final boolean cached;

    LargeCache(Engine engine, String name) {
        this.engine = engine;
        heap = engine.heap();
        blocks = engine.registry.createFamily(name);
        Settings settings = engine.settings();
        cached = (heap.isLazy() || !settings.reapInterval().isZero())
                && settings.fit() == Settings.HeapFit.INSTANT
                && !settings.tracksBlocks();
    }

    /** Returns a block of a size above 0, or 0. */
    long alloc(long size, long alignment, boolean zeroed) {
        return alloc(size, size, alignment, zeroed);
    }

    /**
     * Returns a block for one that has outgrown its place, with addresses after it to grow by half twice more. Where those
     * cost memory, it has only enough to make growth linear: a quarter more than the old block.
     */
    long allocToGrow(long size, long oldSize) {
        return alloc(size, heap.isLazy() ? roomFor(size) : Math.min(oldSize + oldSize / 4, heap.maxSize()), 1, false);
    }

    /** Frees a block, or returns false if this family has none of that size at that address. */
    boolean free(long address, long size) {
        Headroom.ensure();
        LargeBlock block = blocks.at(address);
        if (block == null || !block.takeBack(size == ANY_SIZE ? block.size() : size)) {
            return false;
        }
        if (!freeToBin(block)) {
            blocks.destroy(block);
        }
        engine.reaper.afterFree();
        return true;
    }

    /** Returns the block that a caller holds at {@code address}. */
    @Nullable
    LargeBlock held(long address) {
        LargeBlock block = blocks.at(address);
        return block != null && block.size() != 0 ? block : null;
    }

    /** Shrinks a block or grows it where it is, and returns whether it could. */
    boolean resize(LargeBlock block, long size) {
        Headroom.ensure();
        boolean resized = heap.couldServe(size, 1) && blocks.resize(block, size);
        engine.reaper.afterFree();
        return resized;
    }

    /** Grows a block with no copy, where it is or by moving its pages, and returns its address; or else 0. */
    long grow(LargeBlock block, long size) {
        Headroom.ensure();
        engine.checkOpen();
        if (!heap.couldServe(size, 1)) {
            return Bins.NONE;
        }
        long growth = blocks.rounded(size) - block.capacity();
        if (room() < growth) {
            var _ = engine.reaper.retry(() -> room() < growth ? Bins.NONE : block.address());
        }
        try {
            if (blocks.resize(block, size)) {
                return block.address();
            }
            boolean worthIt = block.heldBytes() >= Contents.LEAVE_TO_THE_KERNEL
                    || (room() < size && size >= heap.limit() / WORTH_MOVING);
            return worthIt ? blocks.remap(block, size, roomFor(size)) : Bins.NONE;
        } finally {
            engine.reaper.afterAllocation();
        }
    }

    private long alloc(long size, long room, long alignment, boolean zeroed) {
        Headroom.ensure();
        engine.checkOpen();
        if (!heap.couldServe(size, alignment)) {
            return refuse(size);
        }
        long address = allocFromBin(size, alignment, zeroed);
        if (address != Bins.NONE) {
            return address;
        }
        try {
            address = allocFromHeap(size, room, alignment, zeroed);
            if (address == Bins.NONE) {
                address = engine.reaper.retry(() -> allocFromHeap(size, size, alignment, zeroed));
            }
            return address != Bins.NONE ? address : refuse(size);
        } finally {
            engine.reaper.afterAllocation();
        }
    }

    private long allocFromBin(long size, long alignment, boolean zeroed) {
        ThreadCache bins = cached ? engine.threads.lock(Bins.NONE) : null;
        if (bins == null) {
            return Bins.NONE;
        }
        LargeBlock block;
        try {
            block = bins.allocLarge(blocks, blocks.rounded(size), alignment);
        } finally {
            bins.unlock();
        }
        if (block != null && zeroed) {
            NativeMemory.zeroSparingly(block.address(), blocks.rounded(size));
        }
        return block == null ? Bins.NONE : block.handOut(size);
    }

    private long allocFromHeap(long size, long room, long alignment, boolean zeroed) {
        LargeBlock block = blocks.create(size, room, alignment, zeroed);
        return block == null ? Bins.NONE : block.handOut(size);
    }

    private boolean freeToBin(LargeBlock block) {
        ThreadCache bins = cached ? engine.threads.lock(block.address()) : null;
        if (bins == null) {
            return false;
        }
        try {
            return bins.freeLarge(block);
        } finally {
            bins.unlock();
        }
    }

    private long refuse(long size) {
        blocks.countFailure();
        engine.monitor().failed(blocks.name(), size);
        return Bins.NONE;
    }

    private long room() {
        return heap.limit() - heap.committedBytes();
    }

    private long roomFor(long size) {
        return size > heap.maxSize() ? size : Math.min(2 * size + size / 4 + heap.pageSize(), heap.maxSize());
    }
}
