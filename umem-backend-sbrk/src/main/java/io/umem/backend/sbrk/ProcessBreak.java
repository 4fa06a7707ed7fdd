package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.Pages;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.VirtualMemory;

/**
 * The break of {@code sbrk(2)}. Others may move it between our calls, so only what a call returns is trusted, and it is
 * lowered only while our range is on top. Nothing can guard against a move at the same instant as ours.
 */
final class ProcessBreak implements Break {
    private final AddressSpace space;
    private final VirtualMemory memory;

    ProcessBreak(AddressSpace space) {
        this.space = space;
        this.memory = space.memory();
    }

    @Override
    public long raise(long size, long alignment) {
        long expected = memory.sbrk(0);
        if (expected == REFUSED) {
            return REFUSED;
        }
        long address = raiseBy(Pages.roundUp(expected, alignment) - expected + size, size, alignment);
        // If the break moved after we looked, the padding may have been too little. This much is always enough.
        return address != REFUSED || memory.sbrk(0) == expected ? address : raiseBy(alignment + size, size, alignment);
    }

    @Override
    public boolean lower(long start, long end) {
        if (memory.sbrk(0) != end || memory.sbrk(start - end) == REFUSED) {
            return false;
        }
        space.count(start - end);
        return true;
    }

    private long raiseBy(long increment, long size, long alignment) {
        long start = space.admits(increment) ? memory.sbrk(increment) : REFUSED;
        if (start == REFUSED) {
            return REFUSED;
        }
        space.count(increment);
        if (Pages.roundUp(start, alignment) + size > start + increment) {
            lower(start, start + increment);
            return REFUSED;
        }
        return Pages.roundUp(start, Math.max(memory.pageSize(), Pages.SPAN_ALIGNMENT));
    }
}
