package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;
import org.jspecify.annotations.Nullable;

/**
 * Leads from an address to its slab. {@link #find} always knows. For the hit paths there are also two {@linkplain
 * UnitTable tables}: {@link PlainTable} for slabs without tags, and {@link TagTable} for those with.
 */
public final class PageMap {
    private final Heap heap;
    private final PlainTable plain;
    private final TagTable tagged;

    public PageMap(Heap heap) {
        this.heap = heap;
        plain = new PlainTable(heap);
        tagged = new TagTable(heap);
    }

    /** Returns the words for {@link PlainTable#holds}. A caller may keep them: once replaced, they hold nothing. */
    public long[] plainWords() {
        return plain.words();
    }

    /** Returns the words for {@link TagTable}'s methods, on the same terms. */
    public long[] tagWords() {
        return tagged.words();
    }

    /** Returns the slab whose segment contains {@code address}. */
    public @Nullable Slab find(long address) {
        return (Slab) heap.slabAt(address);
    }

    /** Lets go of tables that are far larger than the heap now needs. */
    public synchronized void trim() {
        plain.trim();
        tagged.trim();
    }

    /** Enters a new slab. If this throws, it has not. */
    synchronized void add(Slab slab) {
        tableOf(slab).add(slab);
        if (isInFront(slab)) {
            FrontTable.add(tagged, slab);
        }
        heap.setSlab(slab.segment, slab);
    }

    synchronized void remove(Slab slab) {
        heap.setSlab(slab.segment, null);
        tableOf(slab).remove(slab);
        if (isInFront(slab)) {
            FrontTable.remove(tagged, slab);
        }
    }

    private static boolean isInFront(Slab slab) {
        return slab.layer().shape().tags() == BlockShape.Tags.FRONT_TABLE;
    }

    private UnitTable tableOf(Slab slab) {
        return slab.layer().shape().isTagged() ? tagged : plain;
    }
}
