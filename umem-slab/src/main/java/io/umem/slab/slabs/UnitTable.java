package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;

/**
 * A direct-mapped table of slabs, indexed by the low bits of a 16 KiB unit's number. The caller holds the page map's
 * lock, but to read the words.
 *
 * <p>An entry has the address of the slab's last block. A block of the slab is a small multiple of the block size before
 * that. One block before the first or after the last falls outside the slab or gives a negative distance, and another
 * address with the same index is too far away. When two slabs want one entry the table grows if it may; otherwise the
 * later slab goes without, and its blocks are freed by way of {@link PageMap#find}.
 *
 * <p>The words are read with no lock. An entry is written before any block of its slab is handed out and cleared after
 * the last came back, so a thread that holds a block sees the entry whole or, in words that were replaced, not at all.
 */
abstract sealed class UnitTable permits PlainTable, TagTable {
    /** The largest slab that is entered: half of what the smallest table covers. */
    static final long MAX_SLAB = 2 << 20;

    static final int ADDRESS_BITS = 48;

    private static final int MIN_ENTRIES = 256;

    /** The table may grow to this size whatever the size of the heap. */
    private static final int SMALL_ENTRIES = 16 << 10;

    private final Heap heap;
    private final int width;
    private long[] words;

    /** Makes a table whose entries have {@code width} words, a power of two. */
    UnitTable(Heap heap, int width) {
        this.heap = heap;
        this.width = width;
        words = new long[width * MIN_ENTRIES];
    }

    /** Returns whether the slab is of this table's sort, and can be described in an entry. */
    abstract boolean accepts(Slab slab);

    /** Returns the first word of a slab's entries, which is not 0. */
    abstract long firstWord(Slab slab);

    /** Writes the other words of the entry at {@code index}. */
    abstract void describe(Slab slab, long[] target, int index);

    static long lastBlock(Slab slab) {
        return slab.addressOf(slab.count() - 1);
    }

    final long[] words() {
        return words;
    }

    final void add(Slab slab) {
        if (fits(slab)) {
            while (collides(slab) && entries() < maxEntries()) {
                rebuild(2 * entries());
            }
            enter(words, slab);
        }
    }

    final void remove(Slab slab) {
        erase(words, slab);
    }

    /** Writes a slab into those of its entries in {@code target} that are empty. */
    final void enter(long[] target, Slab slab) {
        for (long unit = firstUnit(slab), end = fits(slab) ? endUnit(slab) : 0; unit < end; unit++) {
            int index = indexOf(target, unit);
            if (target[index] == 0) {
                describe(slab, target, index);
                target[index] = firstWord(slab);
            }
        }
    }

    final void erase(long[] target, Slab slab) {
        long first = firstWord(slab);
        for (long unit = firstUnit(slab), end = fits(slab) ? endUnit(slab) : 0; unit < end; unit++) {
            int index = indexOf(target, unit);
            for (int i = target[index] == first ? width : 0; i > 0; i--) {
                target[index + i - 1] = 0;
            }
        }
    }

    final void trim() {
        if (entries() >= 4 * maxEntries()) {
            rebuild(maxEntries());
        }
    }

    private int entries() {
        return words.length / width;
    }

    private int maxEntries() {
        long units = heap.reservedBytes() >>> Heap.UNIT_SHIFT;
        return Math.clamp(Long.highestOneBit(3 * units), SMALL_ENTRIES, 1 << 27);
    }

    private boolean collides(Slab slab) {
        for (long unit = firstUnit(slab); unit < endUnit(slab); unit++) {
            if (words[indexOf(words, unit)] != 0) {
                return true;
            }
        }
        return false;
    }

    private void rebuild(int entries) {
        long[] fresh = new long[width * entries];
        List<Slab> slabs = new ArrayList<>();
        heap.walk(segment -> {
            if (!segment.isFree() && heap.slabAt(segment.start()) instanceof Slab slab) {
                slabs.add(slab);
            }
        });
        slabs.forEach(slab -> enter(fresh, slab));
        long[] old = words;
        VarHandle.storeStoreFence();
        words = fresh;
        // A reader may still have the old words, where no later removal would show. Only the first of each entry
        // changes, so that one who has just read it finds the rest that goes with it.
        for (int index = 0; index < old.length; index += width) {
            old[index] = 0;
        }
    }

    private boolean fits(Slab slab) {
        return slab.layer().shape().key() != 0
                && slab.segment.size() <= MAX_SLAB
                && lastBlock(slab) >>> ADDRESS_BITS == 0
                && accepts(slab);
    }

    private int indexOf(long[] target, long unit) {
        return (int) (unit * width) & (target.length - 1);
    }

    private static long firstUnit(Slab slab) {
        return slab.segment.start() >>> Heap.UNIT_SHIFT;
    }

    private static long endUnit(Slab slab) {
        return (slab.segment.start() + slab.segment.size()) >>> Heap.UNIT_SHIFT;
    }
}
