package io.umem.slab.slabs;

import org.jspecify.annotations.Nullable;

/**
 * What the {@link PageMap} leads to: a slab or a large block. It has all that a free needs to check its address, so
 * that the hit path does not ask which of the two it has. To that path a large block is a slab with no blocks. Nothing
 * else is kept here, so that these fields share a cache line.
 */
public abstract sealed class Tenant permits Slab, LargeBlock, PageMap.Clash {
    /** The key of the slab's cache, or 0. */
    public final char key;

    /** The large blocks of the family that this belongs to, which stand for that family; null in an object cache. */
    public final @Nullable LargeBlocks family;

    /** The address of the first block. */
    final long first;

    /** The number of blocks. */
    final int count;

    /** The block size is an odd number shifted left by this much, and the odd number times {@link #inverse} is 1. */
    private final byte shift;

    private final long inverse;

    /** The address of the first block's state byte, or 0. */
    final long states;

    Tenant(@Nullable LargeBlocks family, long start) {
        key = 0;
        this.family = family;
        first = start;
        count = 0;
        shift = 0;
        inverse = 0;
        states = 0;
    }

    Tenant(BlockShape shape, long first, int count, long states) {
        key = shape.key();
        family = shape.family();
        this.first = first;
        this.count = count;
        shift = (byte) Long.numberOfTrailingZeros(shape.size());
        inverse = inverseOf(shape.size() >>> shift);
        this.states = states;
    }

    /**
     * Returns the index of the block that starts at {@code address}, or a number for which {@link #has} is false. The
     * multiplication and the rotation take each multiple of the block size to its quotient. They also take no two
     * offsets to one result, so every other offset comes out larger than any quotient, and the answer is exact.
     */
    public final long indexAt(long address) {
        return Long.rotateRight((address - first) * inverse, shift);
    }

    public final boolean has(long index) {
        return Long.compareUnsigned(index, count) < 0;
    }

    /** Returns the address of a block's state byte, in an exact cache. */
    public final long stateByte(long index) {
        return states + index;
    }

    /** Returns the start of the part of the heap in which its blocks start. */
    long start() {
        return first;
    }

    long end() {
        return first + 1;
    }

    /**
     * Returns the inverse of an odd number modulo 2^64. Each step of Newton's method doubles the bits that are right.
     */
    private static long inverseOf(long odd) {
        long inverse = odd;
        for (int correctBits = 3; correctBits < Long.SIZE; correctBits *= 2) {
            inverse *= 2 - odd * inverse;
        }
        return inverse;
    }
}
