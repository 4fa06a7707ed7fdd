package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.Holes;
import io.umem.internal.NativeMemory;
import io.umem.internal.os.VirtualMemory;

/** A break and the holes below it. A hole is as fresh as what lies above the break. */
final class Heap {
    private final VirtualMemory memory;
    private final Break top;
    private final Holes holes = new Holes();

    Heap(VirtualMemory memory, Break top) {
        this.memory = memory;
        this.top = top;
    }

    /** Returns the address of a range cut from a hole, or a refusal. */
    synchronized long reuse(long size, long alignment) {
        long address = holes.take(size, alignment);
        return address == Holes.NONE ? REFUSED : address;
    }

    /** Returns the address of a range from above the break, or a refusal. */
    synchronized long grow(long size, long alignment) {
        return top.raise(size, alignment);
    }

    /** Keeps part of what {@link #grow} returned, untouched, for later. */
    synchronized void addFreshHole(long address, long size) {
        holes.add(address, size);
    }

    synchronized void giveBack(long address, long size) {
        // First, so that no failure further on can leave a hole with its old contents.
        if (!memory.purge(address, size) && memory.purgeZeroes()) {
            NativeMemory.zero(address, size);
        }
        Holes.Hole hole = holes.add(address, size);
        // Out while the break falls, so that no failure can leave a hole above it.
        holes.remove(hole);
        if (!top.lower(hole.start(), hole.end())) {
            holes.add(hole.start(), hole.size());
        }
    }

    synchronized void close() {
        top.close();
    }
}
