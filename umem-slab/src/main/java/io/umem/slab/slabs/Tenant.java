package io.umem.slab.slabs;

import org.jspecify.annotations.Nullable;

/**
 * What the {@link PageMap} leads to: a slab or a large block. It has all that a free needs to check its address, so that
 * the hit path does not ask which of the two it has. To that path a large block is a slab with no blocks.
 */
public abstract sealed class Tenant permits Slab, LargeBlock, PageMap.Clash {
    /** Multiplying by a reciprocal divides exactly below this. */
    static final long QUICK_LIMIT = 1L << 32;

    private static final long ADDRESS_MASK = (1L << 48) - 1;

    /** The key of the slab's cache, or 0. */
    public final char key;

    /** The large blocks of the family that this belongs to, which stand for that family; null in an object cache. */
    public final @Nullable LargeBlocks family;

    /** The part of the heap in which its blocks start. */
    final long start;

    final long end;

    /** The address of the first block. */
    final long first;

    /** The bytes in all the blocks, or 0 if there are too many for the hit path. */
    final long length;

    /** 2^64 over the block size, rounded up. */
    final long reciprocal;

    /** The address of the first block's state byte, or 0. */
    final long states;

    Tenant(@Nullable LargeBlocks family, long start) {
        key = 0;
        this.family = family;
        this.start = start;
        end = start + 1;
        first = start;
        length = 0;
        reciprocal = 0;
        states = 0;
    }

    Tenant(BlockShape shape, long start, long first, int count, long states) {
        key = shape.key();
        family = shape.family();
        this.start = start;
        end = first + (count - 1) * shape.size() + 1;
        this.first = first;
        length = count * shape.size() < QUICK_LIMIT ? count * shape.size() : 0;
        reciprocal = Long.divideUnsigned(-1L, shape.size()) + 1;
        this.states = states;
    }

    /** Returns whether a block starts at {@code address}. It is exact, but says no for a slab of 4 GiB or more. */
    public final boolean startsBlock(long address) {
        long offset = address - first;
        return Long.compareUnsigned(offset, length) < 0 && Long.compareUnsigned(offset * reciprocal, reciprocal) < 0;
    }

    /** Returns the address of the state byte of a block that passed {@link #startsBlock}, in an exact cache. */
    public final long stateOf(long address) {
        // The mask changes nothing, but shows the compiler that the address needs no check.
        return (states + Math.multiplyHigh(address - first, reciprocal)) & ADDRESS_MASK;
    }
}
