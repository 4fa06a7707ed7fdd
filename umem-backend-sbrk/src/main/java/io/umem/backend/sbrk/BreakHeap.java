package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.Holes;
import io.umem.internal.Pages;
import io.umem.internal.os.VirtualMemory;

/** A break and the holes below it. A hole is as fresh as what lies above the break. */
final class BreakHeap {
    private final VirtualMemory memory;
    private final Break top;
    private final Holes holes = new Holes();

    BreakHeap(VirtualMemory memory, Break top) {
        this.memory = memory;
        this.top = top;
    }

    /** Returns the address of a range cut from a hole, or a refusal. */
    long reuse(long size, long alignment) {
        long address;
        synchronized (this) {
            address = holes.take(size, alignment);
        }
        if (address == Holes.NONE) {
            return REFUSED;
        }
        if (!memory.reuse(address, size)) {
            giveBack(address, size);
            return REFUSED;
        }
        return address;
    }

    /** Returns the address of a range from above the break, or a refusal. What its alignment skips becomes a hole. */
    synchronized long grow(long size, long alignment) {
        long start = top.raise(size, alignment);
        long address = Pages.roundUp(start, alignment);
        if (address > start) {
            // With the advice that its neighbours have, it is one mapping with them.
            memory.adviseHugePages(start, address - start, false);
            holes.add(start, address - start);
        }
        return address;
    }

    /** Keeps part of what {@link #grow} returned, untouched, for later. */
    synchronized void addHole(long address, long size) {
        holes.add(address, size);
    }

    /** Takes back a range that has no resident page, so that lowering the break is quick. */
    synchronized void giveBack(long address, long size) {
        long start = holes.startOfHoleEndingAt(address);
        long end = holes.endOfHoleStartingAt(address + size);
        // Out while the break falls, so that no failure can leave a hole above it.
        holes.removeWithin(start, end);
        if (!top.lower(start, end)) {
            holes.add(start, end - start);
        }
    }

    synchronized void close() {
        top.close();
    }
}
