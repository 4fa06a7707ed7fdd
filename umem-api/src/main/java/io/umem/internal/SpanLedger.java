package io.umem.internal;

import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.TreeMap;

/** The spans that a backend has out, so that a wrong call throws before it can unmap, wipe or reissue live memory. */
public final class SpanLedger {
    private final TreeMap<Long, Long> sizes = new TreeMap<>();

    public void add(MemorySegment span) {
        sizes.put(span.address(), span.byteSize());
    }

    public void remove(MemorySegment span) {
        if (!span.isNative() || !sizes.remove(span.address(), span.byteSize())) {
            throw new IllegalArgumentException("not a span that this backend has out: " + span);
        }
    }

    public void checkWithinSpan(MemorySegment pages, long pageSize) {
        Map.Entry<Long, Long> span = sizes.floorEntry(pages.address());
        if (span == null
                || pages.byteSize() > span.getKey() + span.getValue() - pages.address()
                || (pages.address() | pages.byteSize()) % pageSize != 0) {
            throw new IllegalArgumentException("not whole pages within a span of this backend: " + pages);
        }
    }

    public boolean isEmpty() {
        return sizes.isEmpty();
    }
}
