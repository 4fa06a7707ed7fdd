package io.umem.slab.debug;

import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Has the free patterns on pages checked just before the pages lose their contents. */
record WatchedBackend(Backend backend, Records records) implements Backend {
    @Override
    public void release(MemorySegment span) {
        records.expire(span.address(), span.address() + span.byteSize());
        backend.release(span);
    }

    @Override
    public boolean purge(MemorySegment pages) {
        records.expire(pages.address(), pages.address() + pages.byteSize());
        return backend.purge(pages);
    }

    @Override
    public boolean move(MemorySegment from, MemorySegment to) {
        records.expire(from.address(), from.address() + from.byteSize());
        records.expire(to.address(), to.address() + to.byteSize());
        return backend.move(from, to);
    }

    @Override
    public boolean reuse(MemorySegment pages) {
        return backend.reuse(pages);
    }

    @Override
    public void populate(MemorySegment pages) {
        backend.populate(pages);
    }

    @Override
    public long hugePageSize() {
        return backend.hugePageSize();
    }

    @Override
    public boolean adviseHugePages(MemorySegment span, boolean wanted) {
        return backend.adviseHugePages(span, wanted);
    }

    @Override
    public boolean isThreadSafe() {
        return backend.isThreadSafe();
    }

    @Override
    public long pageSize() {
        return backend.pageSize();
    }

    @Override
    public @Nullable MemorySegment acquire(long minSize) {
        return backend.acquire(minSize);
    }

    @Override
    public String name() {
        return backend.name();
    }

    @Override
    public boolean protect(MemorySegment pages, boolean accessible) {
        return backend.protect(pages, accessible);
    }

    @Override
    public boolean freshPagesAreZero() {
        return backend.freshPagesAreZero();
    }

    @Override
    public boolean commitsOnTouch() {
        return backend.commitsOnTouch();
    }

    @Override
    public void close() {
        backend.close();
    }
}
