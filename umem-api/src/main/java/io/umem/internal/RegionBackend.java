package io.umem.internal;

import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Hands out the whole pages of the user's memory. It locks, so that even allocators that share one never overlap. */
final class RegionBackend implements Backend {
    private final MemorySegment region;
    private final long pageSize;
    private final Holes holes = new Holes();
    private final SpanLedger spans = new SpanLedger();

    RegionBackend(MemorySegment region, long pageSize) {
        if (!region.isNative() || region.isReadOnly() || !region.scope().isAlive()) {
            throw new IllegalArgumentException("the region must be native, writable and alive: " + region);
        }
        // The page at address 0 is left out, since a block there would be NULL.
        long start = Pages.roundUp(Math.max(region.address(), 1), pageSize);
        long end = Pages.roundDown(region.address() + region.byteSize(), pageSize);
        if (start >= end) {
            throw new IllegalArgumentException("the region holds no whole page of " + pageSize + " bytes: " + region);
        }
        this.region = region;
        this.pageSize = pageSize;
        holes.add(start, end - start);
    }

    @Override
    public String name() {
        return "region";
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public synchronized @Nullable MemorySegment acquire(long minSize) {
        if (!region.scope().isAlive()) {
            throw new IllegalStateException("the region's arena was closed before its allocator");
        }
        long size = Pages.roundUp(minSize, pageSize);
        long address = Pages.canServe(minSize) ? holes.take(size, pageSize) : Holes.NONE;
        if (address == Holes.NONE) {
            return null;
        }
        MemorySegment span = region.asSlice(address - region.address(), size);
        spans.add(span);
        return span;
    }

    @Override
    public synchronized void release(MemorySegment span) {
        spans.remove(span);
        holes.add(span.address(), span.byteSize());
    }
}
