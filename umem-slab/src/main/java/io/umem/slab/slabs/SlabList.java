package io.umem.slab.slabs;

import org.jspecify.annotations.Nullable;

/** A queue of slabs, linked through themselves so that it never allocates. A slab is on one list at most. */
final class SlabList {
    private @Nullable Slab head;
    private @Nullable Slab tail;

    @Nullable
    Slab first() {
        return head;
    }

    /** Moves a slab to the end of this list, from whichever it is on. */
    void adopt(Slab slab) {
        remove(slab);
        slab.list = this;
        slab.previous = tail;
        if (tail == null) {
            head = slab;
        } else {
            tail.next = slab;
        }
        tail = slab;
    }

    static void remove(Slab slab) {
        SlabList list = slab.list;
        if (list == null) {
            return;
        }
        if (slab.previous == null) {
            list.head = slab.next;
        } else {
            slab.previous.next = slab.next;
        }
        if (slab.next == null) {
            list.tail = slab.previous;
        } else {
            slab.next.previous = slab.previous;
        }
        slab.list = null;
        slab.previous = null;
        slab.next = null;
    }
}
