package io.umem.slab.heap;

import io.umem.internal.Log;
import io.umem.spi.Backend;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Imports spans from the backend into the segment map, and releases them. The caller holds the heap's lock. */
@SuppressWarnings("NonAtomicVolatileUpdate") // volatile for readers; writers hold the lock
final class Spans {
    static final long MIN_STEP = 256 << 10;
    private static final long MAX_STEP = 64 << 20;

    /** Keeps a page number within an int. */
    static final long MAX_SIZE = 1L << 42;

    private final Backend backend;
    private final SegmentMap segments;
    private final PageAccount pages;
    private final long backendPage;
    private final long pageSize;
    private final long quantum;
    private final boolean lazy;

    private volatile SpanIndex index = SpanIndex.EMPTY;
    private volatile long reserved;
    private long imports;
    private long refusals;

    Spans(Backend backend, SegmentMap segments, PageAccount pages, long pageSize, long quantum) {
        this.backend = backend;
        this.segments = segments;
        this.pages = pages;
        this.pageSize = pageSize;
        this.quantum = quantum;
        backendPage = backend.pageSize();
        lazy = backend.commitsOnTouch();
    }

    /** Needs no lock. */
    SpanIndex index() {
        return index;
    }

    /** Needs no lock. */
    long reserved() {
        return reserved;
    }

    long imports() {
        return imports;
    }

    long refusals() {
        return refusals;
    }

    /** Imports a span with room for {@code size} bytes, and more as the heap gets larger, so that spans stay few. */
    boolean grow(long size) {
        long step = Math.clamp(lazy ? reserved : reserved / 8, MIN_STEP, MAX_STEP);
        if (!lazy) {
            step = Math.min(step, pages.room() / 4);
        }
        // Segments do not coalesce across spans, so a span is cut to leave no remainder for blocks like this one.
        long generous = step - step % size;
        if ((generous > size && tryImport(generous, size)) || tryImport(size, size)) {
            imports++;
            return true;
        }
        refusals++;
        return false;
    }

    /** Gives back a wholly free span. If the Java heap is too full for the bookkeeping, a later trim does it. */
    void release(Span free) {
        HeapSpan span = HeapSpan.of(free.first());
        SpanIndex without;
        try {
            without = index.without(span);
            segments.removeSpan(free);
        } catch (OutOfMemoryError e) {
            return;
        }
        index = without;
        reserved = reserved - span.memory.byteSize();
        pages.refund(committedBytes(span));
        giveBack(span.memory);
    }

    /** Returns all that a span counts for in the page account. */
    long committedBytes(HeapSpan span) {
        long edges = lazy ? 0 : span.memory.byteSize() - span.size;
        return pages.committedIn(span, span.base, span.base + span.size) + edges;
    }

    private boolean tryImport(long request, long needed) {
        MemorySegment memory = acquire(request);
        if (memory != null && usableSize(memory) < needed) {
            // It is aligned to a page but not to a quantum, and the edges took too much.
            giveBack(memory);
            memory = acquire(request + quantum - backendPage);
        }
        if (memory == null) {
            return false;
        }
        boolean added = false;
        try {
            added = (lazy || memory.byteSize() <= pages.room()) && add(memory);
        } finally {
            if (!added) {
                giveBack(memory);
            }
        }
        return added;
    }

    private boolean add(MemorySegment memory) {
        HeapSpan span = new HeapSpan(memory, Heap.roundUp(memory.address(), quantum), usableSize(memory), pageSize);
        SpanIndex with = index.with(span);
        segments.addSpan(span.base, span.size, span);
        index = with;
        reserved = reserved + memory.byteSize();
        if (!lazy) {
            span.committed.set(0, span.pages());
            span.mayHaveSpare = true;
            return pages.charge(memory.byteSize());
        }
        return true;
    }

    private @Nullable MemorySegment acquire(long size) {
        if (!lazy && size > pages.room()) {
            return null;
        }
        MemorySegment memory = backend.acquire(size);
        if (memory != null
                && (!memory.isNative()
                        || memory.isReadOnly()
                        || memory.byteSize() < size
                        || memory.address() <= 0
                        || memory.address() % backendPage != 0)) {
            giveBack(memory);
            throw new IllegalStateException("backend " + backend.name() + " was asked for " + size
                    + " writable, page-aligned native bytes, and returned " + memory);
        }
        return memory;
    }

    private long usableSize(MemorySegment memory) {
        long end = (memory.address() + memory.byteSize()) & -quantum;
        return Math.min(end - Heap.roundUp(memory.address(), quantum), MAX_SIZE + MAX_SIZE / 2);
    }

    private void giveBack(MemorySegment memory) {
        try {
            backend.release(memory);
        } catch (Throwable e) {
            Log.error("the backend failed to take a span back", e);
        }
    }
}
