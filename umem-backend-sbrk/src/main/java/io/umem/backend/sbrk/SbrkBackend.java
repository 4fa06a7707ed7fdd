package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.Pages;
import io.umem.internal.os.AnonymousBackend;
import io.umem.internal.os.VirtualMemory;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** One allocator's use of a heap: how its spans are sized and aligned. */
final class SbrkBackend extends AnonymousBackend {
    static final String NAME = "sbrk";

    private final Heap heap;
    private final long granule;
    private final long leastStep;
    private boolean closed;

    /** Takes the values of {@code sbrk_minalloc} and {@code sbrk_pagesize}, each 0 if it is absent. */
    SbrkBackend(VirtualMemory memory, Heap heap, long minAlloc, long preferredPageSize) {
        super(memory, isHuge(memory, preferredPageSize));
        this.heap = heap;
        this.granule = Math.max(preferredPageSize, Math.max(memory.pageSize(), Pages.SPAN_ALIGNMENT));
        this.leastStep = Pages.roundUp(minAlloc, granule);
    }

    private static boolean isHuge(VirtualMemory memory, long preferredPageSize) {
        long hugePageSize = preferredPageSize > memory.pageSize() ? memory.hugePageSize() : 0;
        return hugePageSize > 0 && preferredPageSize >= hugePageSize;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    protected @Nullable MemorySegment take(long size) {
        if (closed) {
            throw new IllegalStateException("the backend is closed");
        }
        long need = Pages.roundUp(size, granule);
        long address = heap.reuse(need, granule);
        if (address == REFUSED && need < leastStep) {
            address = heap.grow(leastStep, granule);
            if (address != REFUSED) {
                if (commitsOnTouch()) {
                    return spanAt(address, leastStep);
                }
                // In the span, the surplus would count against max_memory and could make the allocation fail.
                heap.addFreshHole(address + need, leastStep - need);
            }
        }
        return spanAt(address != REFUSED ? address : heap.grow(need, granule), need);
    }

    @Override
    protected void giveBack(long address, long size) {
        heap.giveBack(address, size);
        unmapIfDone();
    }

    @Override
    public void close() {
        closed = true;
        unmapIfDone();
    }

    /** Waits for the last span, so that no live block is ever unmapped. */
    private void unmapIfDone() {
        if (closed && isIdle()) {
            heap.close();
        }
    }
}
