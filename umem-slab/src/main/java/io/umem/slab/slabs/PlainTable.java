package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;

/**
 * Tells whether an address is a block of a given cache. An entry is one word:
 *
 * <pre>
 * entry = (address of the slab's last block + the cache's scramble) * the cache's multiplier
 * </pre>
 *
 * The multiplier is a little over 2^64 / size, so a multiple of the size comes out of it as between one and two times
 * itself, and any other distance as a huge number. The address is multiplied while the entry is still being loaded.
 *
 * <p>The answer is exact for any address within 4 TiB of a slab of the cache that is asked about. For any other, the
 * scrambles leave a chance of less than one in a billion that it passes; it is then reported when it gets to the slabs.
 */
public final class PlainTable extends UnitTable {
    PlainTable(Heap heap) {
        super(heap, 1);
    }

    /** The factor fits in an instruction, and keeps any two keys much further apart than a slab is long. */
    public static long scramble(int key) {
        return key * 0x61C88647L;
    }

    public static long multiplier(long size) {
        return BlockShape.reciprocal(size) + 1;
    }

    /** Returns whether a block of the cache with this scramble and multiplier is known to start at {@code address}. */
    public static boolean holds(long[] words, long address, long scramble, long multiplier) {
        long entry = words[(int) (address >>> Heap.UNIT_SHIFT) & (words.length - 1)];
        return Long.compareUnsigned(entry - (address + scramble) * multiplier, MAX_SLAB) < 0;
    }

    @Override
    boolean accepts(Slab slab) {
        return !slab.layer().shape().isTagged() && slab.segment.size() <= MAX_SLAB / 2;
    }

    @Override
    long firstWord(Slab slab) {
        BlockShape shape = slab.layer().shape();
        return (lastBlock(slab) + shape.scramble()) * multiplier(shape.size());
    }

    @Override
    void describe(Slab slab, long[] target, int index) {}
}
