package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One span from the backend, and the state of its pages. All but {@link #slabAt} needs the heap's lock. */
final class HeapSpan {
    /** The span as it was acquired. */
    final MemorySegment memory;

    /** The part of it that is made of whole quanta. */
    final long base;

    final long size;
    final PageBits committed;

    /** The pages handed out since the last periodic trim: the working set, which that trim spares. */
    final PageBits recent;

    /** False only if no committed page lies outside a slab or a block, so that a trim can pass over the span. */
    boolean mayHaveSpare;

    private final int pageShift;
    private final @Nullable Object[] slabs;

    HeapSpan(MemorySegment memory, long base, long size, long pageSize) {
        this.memory = memory;
        this.base = base;
        this.size = size;
        pageShift = Long.numberOfTrailingZeros(pageSize);
        committed = new PageBits(pages());
        recent = new PageBits(pages());
        slabs = new Object[(int) (size >>> Heap.UNIT_SHIFT)];
    }

    static HeapSpan of(Segment segment) {
        return (HeapSpan) Objects.requireNonNull(segment.span().attachment());
    }

    int pages() {
        return (int) (size >>> pageShift);
    }

    int pageAtOrBelow(long address) {
        return (int) ((address - base) >>> pageShift);
    }

    int pageAtOrAbove(long address) {
        return pageAtOrBelow(address + (1L << pageShift) - 1);
    }

    long addressOf(int page) {
        return base + ((long) page << pageShift);
    }

    MemorySegment slice(long from, long to) {
        return memory.asSlice(from - memory.address(), to - from);
    }

    /** A race by design: the entry under a live block was written before that block was handed out, and stays. */
    @Nullable
    Object slabAt(long address) {
        return slabs[(int) ((address - base) >>> Heap.UNIT_SHIFT)];
    }

    void setSlab(Segment segment, @Nullable Object slab) {
        int first = (int) ((segment.start() - base) >>> Heap.UNIT_SHIFT);
        Arrays.fill(slabs, first, first + (int) (segment.size() >>> Heap.UNIT_SHIFT), slab);
    }
}
