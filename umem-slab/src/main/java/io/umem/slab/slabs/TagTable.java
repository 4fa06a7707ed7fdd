package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;

/**
 * Leads from a block's address, and the {@linkplain BlockShape#scramble scramble} of its cache or its malloc, to its
 * key and its tag. An entry is four words:
 *
 * <pre>
 *  63                                16 15         0
 * | address of the slab's last block + scramble     |
 * | address of the last block's tag    | cache key  |
 * | 2^42 / block size, rounded up                   |
 * | block size                                      |
 * </pre>
 *
 * The answer is exact for a slab that has the scramble. Otherwise an address passes with a chance of 2^-43.
 */
public final class TagTable extends UnitTable {
    /** The answer where there is no tag. It is negative, so that the compiler can see that no real one is. */
    public static final long NO_TAG = -1;

    static final int WIDTH = 4;

    /** Enough to divide any distance within a slab exactly, and few enough that the product fits in a word. */
    private static final int FRACTION_BITS = 42;

    TagTable(Heap heap) {
        super(heap, WIDTH);
    }

    /** Returns a scramble that is far from that of any other number. */
    public static long scramble(long number) {
        return number * 0x9E3779B97F4A7C15L;
    }

    public static int indexOf(long[] words, long address) {
        return (int) (address >>> (Heap.UNIT_SHIFT - 2)) & (words.length - WIDTH);
    }

    public static char keyOf(long[] words, int index) {
        return (char) words[index + 1];
    }

    public static long blockSizeOf(long[] words, int index) {
        return words[index + 3];
    }

    /** Returns the address of the tag of the block that starts at {@code address}, or {@link #NO_TAG}. */
    public static long tagOf(long[] words, int index, long address, long scramble) {
        long distance = words[index] - (address + scramble);
        long quotient = distance * words[index + 2];
        long fraction = quotient & ((1L << FRACTION_BITS) - 1);
        return Long.compareUnsigned(distance | fraction, MAX_SLAB) < 0
                ? (words[index + 1] >>> 16) + (quotient >>> FRACTION_BITS)
                : NO_TAG;
    }

    /** Like {@link #tagOf}, for an address at which a block with this scramble is known to start. */
    public static long tagOfBlock(long[] words, long block, long scramble) {
        int index = indexOf(words, block);
        long distance = words[index] - (block + scramble);
        long quotient = (distance * words[index + 2]) >>> FRACTION_BITS;
        return Long.compareUnsigned(distance, MAX_SLAB) < 0 ? (words[index + 1] >>> 16) + quotient : NO_TAG;
    }

    @Override
    boolean accepts(Slab slab) {
        BlockShape shape = slab.layer().shape();
        return shape.isTagged() && shape.size() <= MAX_SLAB / 2 && lastTag(slab) >>> ADDRESS_BITS == 0;
    }

    @Override
    long firstWord(Slab slab) {
        return lastBlock(slab) + slab.layer().shape().scramble();
    }

    @Override
    void describe(Slab slab, long[] target, int index) {
        BlockShape shape = slab.layer().shape();
        target[index + 1] = lastTag(slab) << 16 | shape.key();
        target[index + 2] = Math.ceilDiv(1L << FRACTION_BITS, shape.size());
        target[index + 3] = shape.size();
    }

    private static long lastTag(Slab slab) {
        return slab.tagOf(slab.count() - 1);
    }
}
