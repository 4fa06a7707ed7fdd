package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.Span;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/** One span from the backend, and the state of its pages. What changes is guarded by the heap's lock. */
final class HeapSpan {
    /** The span as it was acquired. */
    final MemorySegment memory;

    /** The part of it that is made of whole quanta. */
    final long base;

    final long size;

    /** The part of that which is made of whole huge pages; it is empty if there are none. */
    final long hugeStart;

    final long hugeEnd;
    final PageBits committed;

    /** The pages that were wanted since the last tick: the working set, which the next tick spares. */
    final PageBits recent;

    /** False only if no committed page lies in a free segment, so that a trim can pass over the span. */
    boolean mayHaveSpare;

    /** Whether any page has been purged, after which the backend has to hear of each page that is committed. */
    boolean wasPurged;

    /** Whether the backend has been asked for huge pages here. If so, each is committed whole or not at all. */
    boolean huge;

    /** How many blocks and purges need the span to stay without huge pages. */
    int smallPageHolds;

    private final int pageShift;

    HeapSpan(MemorySegment memory, long base, long size, long pageSize, long hugePageSize) {
        this.memory = memory;
        this.base = base;
        this.size = size;
        hugeStart = hugePageSize == 0 ? base : Heap.roundUp(base, hugePageSize);
        hugeEnd = hugePageSize == 0 ? base : Math.max(hugeStart, (base + size) & -hugePageSize);
        pageShift = Long.numberOfTrailingZeros(pageSize);
        committed = new PageBits(pages());
        recent = new PageBits(pages());
    }

    static HeapSpan of(Segment segment) {
        return of(segment.span());
    }

    static HeapSpan of(Span span) {
        return (HeapSpan) Objects.requireNonNull(span.attachment());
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

    /** Returns the committed bytes among the pages that {@code [from, to)} touches. */
    long committedIn(long from, long to) {
        return (long) committed.count(pageAtOrBelow(from), pageAtOrAbove(to)) << pageShift;
    }

    /** Returns the first committed page in a range of whole pages, or the end of the range. */
    long firstCommitted(long from, long to) {
        return addressOf(committed.next(true, pageAtOrBelow(from), pageAtOrBelow(to)));
    }

    /** Returns the end of the last committed page in a range of whole pages, or the start of the range. */
    long endOfCommitted(long from, long to) {
        return addressOf(committed.end(pageAtOrBelow(from), pageAtOrBelow(to)));
    }

    void markRecent(long from, long to) {
        recent.set(pageAtOrBelow(from), pageAtOrAbove(to));
    }
}
