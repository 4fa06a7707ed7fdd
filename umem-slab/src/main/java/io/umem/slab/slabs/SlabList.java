package io.umem.slab.slabs;

import org.jspecify.annotations.Nullable;

/** A queue of slabs, linked through themselves so that it never allocates. */
final class SlabList {
    private @Nullable Slab head;
    private @Nullable Slab tail;

    @Nullable
    Slab first() {
        return head;
    }

    void addLast(Slab slab) {
        slab.previous = tail;
        if (tail == null) {
            head = slab;
        } else {
            tail.next = slab;
        }
        tail = slab;
    }

    void remove(Slab slab) {
        if (slab.previous == null) {
            head = slab.next;
        } else {
            slab.previous.next = slab.next;
        }
        if (slab.next == null) {
            tail = slab.previous;
        } else {
            slab.next.previous = slab.previous;
        }
        slab.previous = null;
        slab.next = null;
    }
}
