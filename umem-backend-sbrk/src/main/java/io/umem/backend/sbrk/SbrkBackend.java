package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import io.umem.internal.os.AnonymousBackend;
import io.umem.internal.os.VirtualMemory;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** One allocator's use of a heap: how its spans are sized and aligned. */
final class SbrkBackend extends AnonymousBackend {
    static final String NAME = "sbrk";

    private final VirtualMemory memory;
    private final BreakHeap heap;
    private final long granule;
    private final long leastStep;

    /** Takes the values of {@code sbrk_minalloc} and {@code sbrk_pagesize}, each 0 if it is absent. */
    SbrkBackend(VirtualMemory memory, BreakHeap heap, long minAlloc, long preferredPageSize) {
        super(memory, hugePages(memory, preferredPageSize));
        this.memory = memory;
        this.heap = heap;
        this.granule = Math.max(preferredPageSize, Math.max(memory.pageSize(), Pages.SPAN_ALIGNMENT));
        this.leastStep = Pages.roundUp(minAlloc, granule);
    }

    private static HugePages hugePages(VirtualMemory memory, long preferredPageSize) {
        if (preferredPageSize == 0) {
            return HugePages.ON_ADVICE;
        }
        long huge = memory.hugePageSize();
        return huge > 0 && preferredPageSize >= huge ? HugePages.ALWAYS : HugePages.NEVER;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    protected @Nullable MemorySegment take(long size) {
        long need = Pages.roundUp(size, granule);
        long alignment = alignmentFor(need, granule);
        long address = heap.reuse(need, alignment);
        if (address == REFUSED && need < leastStep) {
            address = heap.grow(leastStep, alignmentFor(leastStep, alignment));
            if (address != REFUSED) {
                if (commitsOnTouch()) {
                    return lend(address, leastStep);
                }
                // In the span, the surplus would count against max_memory and could make the allocation fail.
                heap.addHole(address + need, leastStep - need);
            }
        }
        return lend(address != REFUSED ? address : heap.grow(need, alignment), need);
    }

    @Override
    protected void giveBack(long address, long size) {
        if (makeFresh(address, size)) {
            // A hole with other advice than its neighbours would be a mapping of its own.
            memory.adviseHugePages(address, size, !commitsOnTouch());
            heap.giveBack(address, size);
        }
    }

    /** Drops the contents of a range, and returns false if that left it inaccessible. It may be slow. */
    private boolean makeFresh(long address, long size) {
        // Mapping afresh is the one way to be rid of the mappings that a move left, or of pages that a purge keeps.
        if ((everMoved() || !memory.purgeZeroes()) && memory.decommit(address, size)) {
            return memory.protect(address, size, true);
        }
        if (memory.purge(address, size) || !memory.purgeZeroes()) {
            return true;
        }
        boolean accessible = memory.reuse(address, size);
        if (accessible) {
            NativeMemory.zero(address, size);
        }
        return accessible;
    }

    @Override
    protected void dispose() {
        heap.close();
    }
}
