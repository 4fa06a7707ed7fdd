package io.umem.slab.slabs;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Heap;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Leads from an address to its slab. {@link #find} always knows. For the hit path there is also a direct-mapped table,
 * indexed by the low bits of the 16 KiB unit's number, with two words an entry:
 *
 * <pre>
 *    63        48 47                                  0
 *   | cache key  | address of the slab's last block    |     XOR a scramble of the key
 *   | family     | address of the last block's tag     |     0 in a cache without tags
 * </pre>
 *
 * An address is a block of the cache exactly when the key matches and its distance back from the last block is small
 * and a multiple of the block size. One block before the first or after the last falls outside the slab or gives a
 * negative distance, and another address with the same index is too far away. When two slabs want one entry the table
 * grows if it may; otherwise the later slab goes without, and its blocks are freed by way of {@link #find}.
 *
 * <p>That is exact for every address below 2^48. A number above could make up for a wrong key, but the scramble leaves
 * that to a chance below 2^-40, which is not worth three more instructions in every free.
 *
 * <p>The table is read with no lock. An entry is written before any block of its slab is handed out and cleared after
 * the last came back, so a thread that holds a block sees the entry whole or, in a table that was replaced, not at all.
 */
public final class PageMap {
    private static final int KEY_SHIFT = 48;
    private static final long ADDRESS_MASK = (1L << KEY_SHIFT) - 1;

    /** The largest slab that is entered: half of what the smallest table covers. */
    private static final long MAX_SLAB = 2 << 20;

    private static final int MIN_ENTRIES = 256;

    /** The table may grow to this size whatever the size of the heap. */
    private static final int SMALL_ENTRIES = 16 << 10;

    private final Heap heap;
    private long[] table = new long[2 * MIN_ENTRIES];

    public PageMap(Heap heap) {
        this.heap = heap;
    }

    /** Returns what the first words of a cache's entries are XORed with: its key, and a scramble of it below that. */
    public static long mapKey(int key) {
        return (long) key << KEY_SHIFT | (key * 0x9E3779B97F4A7C15L) >>> (64 - KEY_SHIFT);
    }

    /** Returns the key in the first word of an entry. */
    public static int keyOf(long entry) {
        return (int) (entry >>> KEY_SHIFT);
    }

    /** Returns the index of the first word of the entry for {@code address}. */
    public static int indexOf(long[] table, long address) {
        return (int) (address >>> (Heap.UNIT_SHIFT - 1)) & (table.length - 2);
    }

    /**
     * Returns the address of the tag of the block at {@code address}, given the two words of its entry and the cache's
     * constants; or 0 unless a block of that cache and of {@code family} starts there.
     */
    public static long tagOf(long address, long entry, long tagEntry, long mapKey, long reciprocal, int family) {
        long distance = (entry ^ mapKey) - address;
        return keyOf(tagEntry) == family && isBlock(distance, reciprocal)
                ? (tagEntry & ADDRESS_MASK) + Math.unsignedMultiplyHigh(distance, reciprocal)
                : 0;
    }

    /** Like {@link #tagOf}, for an address that is known to be a block of the cache: only its entry is in doubt. */
    public static long tagOfBlock(long[] table, long address, long mapKey, long reciprocal) {
        int index = indexOf(table, address);
        long distance = (table[index] ^ mapKey) - address;
        return Long.compareUnsigned(distance, MAX_SLAB) < 0
                ? (table[index + 1] & ADDRESS_MASK) + Math.unsignedMultiplyHigh(distance, reciprocal)
                : 0;
    }

    /** For a small multiple of the size the product wraps to no more than the distance; for any other it is huge. */
    private static boolean isBlock(long distance, long reciprocal) {
        return Long.compareUnsigned(distance | distance * reciprocal, MAX_SLAB) < 0;
    }

    /** Returns the table. A caller may keep it: once it has been replaced, it holds nothing. */
    public long[] table() {
        return table;
    }

    /** Returns true only if a block of the cache with this {@link #mapKey} and reciprocal starts at {@code address}. */
    public static boolean holds(long[] table, long address, long mapKey, long reciprocal) {
        return isBlock((table[indexOf(table, address)] ^ mapKey) - address, reciprocal);
    }

    /** Returns the slab whose segment contains {@code address}. */
    public @Nullable Slab find(long address) {
        return (Slab) heap.slabAt(address);
    }

    /** Lets go of a table that is far larger than the heap now needs. */
    public synchronized void trim() {
        if (table.length / 2 >= 4 * maxEntries()) {
            rebuild(maxEntries());
        }
    }

    /** Enters a new slab. If this throws, it has not. */
    synchronized void add(Slab slab) {
        if (fits(slab)) {
            while (collides(slab) && table.length / 2 < maxEntries()) {
                rebuild(table.length);
            }
            enter(table, slab);
        }
        heap.setSlab(slab.segment, slab);
    }

    synchronized void remove(Slab slab) {
        heap.setSlab(slab.segment, null);
        if (fits(slab)) {
            long entry = entry(slab);
            for (long unit = slab.segment.start(); unit < end(slab); unit += 1 << Heap.UNIT_SHIFT) {
                int index = indexOf(table, unit);
                if (table[index] == entry) {
                    table[index] = 0;
                    table[index + 1] = 0;
                }
            }
        }
    }

    private int maxEntries() {
        long units = heap.reservedBytes() >>> Heap.UNIT_SHIFT;
        return Math.clamp(Long.highestOneBit(3 * units), SMALL_ENTRIES, 1 << 28);
    }

    @GuardedBy("this")
    private boolean collides(Slab slab) {
        for (long unit = slab.segment.start(); unit < end(slab); unit += 1 << Heap.UNIT_SHIFT) {
            if (table[indexOf(table, unit)] != 0) {
                return true;
            }
        }
        return false;
    }

    @GuardedBy("this")
    private void rebuild(int entries) {
        long[] fresh = new long[2 * entries];
        List<Slab> slabs = new ArrayList<>();
        heap.walk(segment -> {
            Slab slab = segment.isFree() ? null : find(segment.start());
            if (slab != null && fits(slab)) {
                slabs.add(slab);
            }
        });
        slabs.forEach(slab -> enter(fresh, slab));
        long[] old = table;
        VarHandle.storeStoreFence();
        table = fresh;
        // A reader may still have the old table, where no later removal would show. The tag words stay as they are, so
        // that one who has just read a first word finds the second that goes with it.
        for (int index = 0; index < old.length; index += 2) {
            old[index] = 0;
        }
    }

    private static void enter(long[] entries, Slab slab) {
        BlockShape shape = slab.layer().shape();
        for (long unit = slab.segment.start(); unit < end(slab); unit += 1 << Heap.UNIT_SHIFT) {
            int index = indexOf(entries, unit);
            if (entries[index] == 0) {
                entries[index + 1] = shape.isTagged() ? (long) shape.family() << KEY_SHIFT | lastTag(slab) : 0;
                entries[index] = entry(slab);
            }
        }
    }

    private static boolean fits(Slab slab) {
        BlockShape shape = slab.layer().shape();
        return shape.key() != 0
                && shape.family() >>> 16 == 0
                && slab.segment.size() <= MAX_SLAB
                && (end(slab) | lastTag(slab)) >>> KEY_SHIFT == 0;
    }

    private static long entry(Slab slab) {
        return mapKey(slab.layer().shape().key()) ^ slab.addressOf(slab.count() - 1);
    }

    private static long lastTag(Slab slab) {
        return slab.tagOf(slab.count() - 1);
    }

    private static long end(Slab slab) {
        return slab.segment.start() + slab.segment.size();
    }
}
