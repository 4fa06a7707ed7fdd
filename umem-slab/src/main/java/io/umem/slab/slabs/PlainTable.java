package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;

/**
 * Tells whether an address is a block of a given cache. An entry is one word: the address of the slab's last block, XOR
 * the cache's <em>map key</em>.
 *
 * <pre>
 *             63        48 47                      0
 * map key =  | cache key  | a scramble of that key  |
 * </pre>
 *
 * The answer is exact for every address below 2^48. A number above could make up for a wrong key, but the scramble leaves
 * that to a chance below 2^-40, which is not worth three more instructions in every free.
 */
public final class PlainTable extends UnitTable {
    PlainTable(Heap heap) {
        super(heap, 1);
    }

    public static long mapKey(int key) {
        return (long) key << ADDRESS_BITS | (key * 0x9E3779B97F4A7C15L) >>> (64 - ADDRESS_BITS);
    }

    /** Returns true only if a block of the cache with this map key and reciprocal starts at {@code address}. */
    public static boolean holds(long[] words, long address, long mapKey, long reciprocal) {
        long distance = (words[(int) (address >>> Heap.UNIT_SHIFT) & (words.length - 1)] ^ mapKey) - address;
        // For a small multiple of the size the product wraps to no more than the distance; for any other it is huge.
        return Long.compareUnsigned(distance | distance * reciprocal, MAX_SLAB) < 0;
    }

    @Override
    boolean accepts(Slab slab) {
        return !slab.layer().shape().isTagged();
    }

    @Override
    long firstWord(Slab slab) {
        return mapKey(slab.layer().shape().key()) ^ lastBlock(slab);
    }

    @Override
    void describe(Slab slab, long[] target, int index) {}

    @Override
    long staleWord() {
        return 0;
    }
}
