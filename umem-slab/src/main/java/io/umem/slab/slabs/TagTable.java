package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;

/**
 * Leads from a block's address, and nothing else, to its cache and its tag. An entry is four words:
 *
 * <pre>
 *  63                                16 15         0
 * | address of the slab's last block   | cache key  |
 * | address of the last block's tag    | family     |
 * | 2^42 / block size, rounded up                   |
 * | block size                                      |
 * </pre>
 */
public final class TagTable extends UnitTable {
    private static final int WIDTH = 4;

    /** Enough to divide any distance within a slab exactly, and few enough that the product fits in a word. */
    private static final int FRACTION_BITS = 42;

    TagTable(Heap heap) {
        super(heap, WIDTH);
    }

    public static int indexOf(long[] words, long address) {
        return (int) (address >>> (Heap.UNIT_SHIFT - 2)) & (words.length - WIDTH);
    }

    /** Returns the first word of an entry, which must be read just once for {@link #keyOf} and {@link #tagOf}. */
    public static long entry(long[] words, int index) {
        return words[index];
    }

    public static char keyOf(long entry) {
        return (char) entry;
    }

    public static int familyOf(long[] words, int index) {
        return (char) words[index + 1];
    }

    public static long blockSizeOf(long[] words, int index) {
        return words[index + 3];
    }

    /** Returns the address of the tag of the block that starts at {@code address}, or -1 if the entry has none there. */
    public static long tagOf(long[] words, int index, long entry, long address) {
        long distance = (entry >>> 16) - address;
        long quotient = distance * words[index + 2];
        long lastTag = words[index + 1] >>> 16;
        long fraction = quotient & ((1L << FRACTION_BITS) - 1);
        return Long.compareUnsigned(distance | fraction, MAX_SLAB) < 0
                ? lastTag + (quotient >>> FRACTION_BITS)
                : -1;
    }

    /** Like {@link #tagOf}, for an address at which a block is known to start. */
    public static long tagOfBlock(long[] words, long block) {
        int index = indexOf(words, block);
        long distance = (words[index] >>> 16) - block;
        long quotient = (distance * words[index + 2]) >>> FRACTION_BITS;
        return Long.compareUnsigned(distance, MAX_SLAB) < 0 ? (words[index + 1] >>> 16) + quotient : -1;
    }

    @Override
    boolean accepts(Slab slab) {
        BlockShape shape = slab.layer().shape();
        return shape.isTagged()
                && shape.family() >>> 16 == 0
                && shape.size() <= MAX_SLAB / 2
                && lastTag(slab) >>> ADDRESS_BITS == 0;
    }

    @Override
    long firstWord(Slab slab) {
        return lastBlock(slab) << 16 | slab.layer().shape().key();
    }

    @Override
    void describe(Slab slab, long[] target, int index) {
        BlockShape shape = slab.layer().shape();
        target[index + 1] = lastTag(slab) << 16 | shape.family();
        target[index + 2] = Math.ceilDiv(1L << FRACTION_BITS, shape.size());
        target[index + 3] = shape.size();
    }

    /** No cache has its key, and its last block is at the very top of the address space. */
    @Override
    long staleWord() {
        return -1L << 16;
    }

    private static long lastTag(Slab slab) {
        return slab.tagOf(slab.count() - 1);
    }
}
