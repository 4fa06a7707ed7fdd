package io.umem.internal;

import java.lang.foreign.MemorySegment;

/**
 * The spans that a backend has out, so that a wrong call throws before it can unmap, wipe or reissue live memory. Its
 * lock is a leaf.
 */
public final class SpanLedger {
    private final RangeList spans = new RangeList();

    public synchronized void add(MemorySegment span) {
        int index = spans.floor(span.address()) + 1;
        spans.replace(index, index, span.address(), span.address() + span.byteSize());
    }

    public void remove(MemorySegment span) {
        if (!tryRemove(span)) {
            throw new IllegalArgumentException("not a span that this backend has out: " + span);
        }
    }

    public void checkWithinSpan(MemorySegment pages, long pageSize) {
        if (!holds(pages) || (pages.address() | pages.byteSize()) % pageSize != 0) {
            throw new IllegalArgumentException("not whole pages within a span of this backend: " + pages);
        }
    }

    private synchronized boolean holds(MemorySegment pages) {
        int index = spans.floor(pages.address());
        return index >= 0 && pages.byteSize() <= spans.end(index) - pages.address();
    }

    private synchronized boolean tryRemove(MemorySegment span) {
        int index = span.isNative() ? spans.floor(span.address()) : -1;
        if (index < 0 || spans.start(index) != span.address() || spans.end(index) != span.address() + span.byteSize()) {
            return false;
        }
        spans.replace(index, index + 1, 0, 0);
        return true;
    }
}
