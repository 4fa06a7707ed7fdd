package io.umem.internal;

import io.umem.UmemException;

/**
 * What the malloc family needs from the engine: a family of blocks that are freed without their size, with exact
 * checks. Sizes are never negative. Allocations return 0 when there is no memory. Whatever takes an address throws
 * {@link UmemException} unless it is the start of a live block of this family; under {@code noabort} the error
 * is logged instead, and the call does nothing and returns 0 or false.
 *
 * <p>It is a class because, while only one subclass is loaded, the JIT calls that one with no check of its type.
 */
public abstract class MallocHeap {
    protected MallocHeap() {}

    /** Implemented by the engine's allocators. */
    public interface Factory {
        /** Makes a family with caches and figures of its own, and the default rule for small blocks. */
        MallocHeap newMallocHeap();
    }

    /** Allocates a block; one of 0 bytes is unique too. */
    public abstract long allocate(long size);

    public abstract long allocateZeroed(long size);

    public abstract long allocateAligned(long size, long alignment);

    /** Allocates {@code room} bytes or, failing that, {@code size}. To debugging, that is one allocation. */
    public long allocateWithRoom(long size, long room) {
        long address = allocate(room);
        return address != 0 ? address : allocate(size);
    }

    /** Makes the block hold {@code size} bytes where it is, if it can without wasting much, and says whether it did. */
    public abstract boolean resize(long address, long size);

    /**
     * Does all of a realloc to {@code size} bytes, above 0, if that is routine. Otherwise, whatever the reason, it
     * returns 0 having changed and reported nothing.
     */
    public long reallocateQuickly(long address, long size) {
        return 0;
    }

    public abstract long usableSize(long address);

    /** Returns the bytes that a live block counts for in {@link #usage}. */
    public long countedSize(long address) {
        return usableSize(address);
    }

    public abstract void free(long address);

    /** Returns whether a live block was allocated under the rule for small blocks. */
    public abstract boolean isSmall(long address);

    /** Replaces the rule for small blocks and returns true, unless one has already been allocated. */
    public abstract boolean configure(SmallBlocks rule);

    /** Returns whether a small block has ever been allocated. */
    public abstract boolean hasAllocatedSmall();

    /** Treats an error that the caller found as the engine treats its own: throws it, logs it or halts. */
    public abstract void report(UmemException error);

    public abstract Usage usage();

    public abstract long pageSize();

    /** Returns the size above which no request can ever be served. */
    public abstract long maxSize();

    /**
     * Blocks below {@code limit} bytes are rounded up to {@code grain}, a multiple of 16, and come from slabs of at
     * least {@code perSlab} blocks.
     */
    public record SmallBlocks(int limit, long grain, int perSlab) {
        public static final SmallBlocks DEFAULT = new SmallBlocks(24, 16, 100);
    }

    /** The family's figures, for small blocks and for all the others. */
    public record Usage(Part small, Part ordinary) {}

    /** Blocks of one sort. {@code overheadBytes} is the room in their slabs that belongs to no block. */
    public record Part(
            long slabs, long usedBlocks, long freeBlocks, long usedBytes, long freeBytes, long overheadBytes) {
        /** Returns the same figures with some used blocks counted as free. */
        public Part withFreed(long blocks, long bytes) {
            return new Part(
                    slabs,
                    usedBlocks - blocks,
                    freeBlocks + blocks,
                    usedBytes - bytes,
                    freeBytes + bytes,
                    overheadBytes);
        }
    }
}
