package io.umem.slab.engine;

import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;

/** What the families do alike for large blocks. */
final class LargeAllocation {
    private LargeAllocation() {}

    /** Returns a block, or 0 once reaping has not helped. */
    static long allocate(Engine engine, LargeBlocks family, long size, long alignment, boolean zeroed) {
        long address = family.allocate(size, alignment, zeroed);
        if (address != 0) {
            engine.reaper.noticeGrowth();
            return address;
        }
        if (engine.isClosed()) {
            throw Heap.closedException();
        }
        address = engine.reaper.retry(() -> family.allocate(size, alignment, zeroed));
        if (address == 0) {
            family.countFailure();
            engine.monitor().failed(family.name(), size);
        }
        return address;
    }
}
