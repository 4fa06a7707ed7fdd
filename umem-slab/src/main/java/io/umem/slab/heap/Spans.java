package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.sync.Mutex;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Brings spans from the backend into the heap, and takes them back. It never holds the heap's lock for that call. */
@SuppressWarnings({"GuardedBy", "NonAtomicVolatileUpdate"}) // volatile for readers; writers hold the heap's lock
final class Spans {
    static final long MIN_STEP = 256 << 10;
    private static final long MAX_STEP = 1 << 30;

    /** The same for a backend that takes one call at a time, whose other callers wait while it makes a span. */
    private static final long MAX_STEP_IN_TURN = 64 << 20;

    /** Keeps a page number within an int. */
    static final long MAX_SIZE = 1L << 42;

    private final Heap heap;
    private final Mutex lock;
    private final BackendCalls backend;
    private final SegmentMap segments;
    private final PageAccount pages;
    private final long backendPage;
    private volatile long reserved;
    private boolean backendClosed;

    @GuardedBy("lock")
    long imports;

    @GuardedBy("lock")
    long refusals;

    /** The bytes of the spans that have left the segment map and not yet reached the backend. */
    @GuardedBy("lock")
    long leaving;

    Spans(Heap heap, long backendPage) {
        this.heap = heap;
        this.backendPage = backendPage;
        lock = heap.lock;
        backend = heap.backend;
        segments = heap.segments;
        pages = heap.pages;
    }

    long reserved() {
        return reserved;
    }

    /**
     * Gets memory with room for {@code size} bytes, and for more as the heap gets larger, so that spans stay few. The
     * caller holds no lock but the one for growth.
     */
    @Nullable
    MemorySegment acquire(long size) {
        long most = backend.takesTurns() ? MAX_STEP_IN_TURN : MAX_STEP;
        long step = Math.clamp(heap.isLazy() ? reserved : reserved / 8, MIN_STEP, most);
        if (!heap.isLazy()) {
            step = Math.min(step, pages.room() / 4);
        }
        // Segments do not coalesce across spans, so a span is cut to leave no remainder for blocks like this one.
        long generous = Math.max(size, step - step % size);
        if (pages.hugePageSize() > 0 && generous > size && generous > 2 * pages.hugePageSize()) {
            generous = Heap.roundUp(generous, pages.hugePageSize());
        }
        MemorySegment memory = generous > size ? acquire(generous, size) : null;
        return memory != null ? memory : acquire(size, size);
    }

    /** Makes a span of memory, unless the limit has no room for it. The caller holds the heap's lock. */
    boolean add(MemorySegment memory, long needed) {
        if (!heap.isLazy() && memory.byteSize() > pages.room()) {
            return false;
        }
        long base = Heap.roundUp(memory.address(), heap.quantum());
        HeapSpan span = new HeapSpan(memory, base, usableSize(memory), heap.pageSize(), pages.hugePageSize());
        Span added = segments.addSpan(span.base, span.size, span);
        if (heap.keepsFrontier()) {
            heap.frontier.enter(added, needed);
        }
        reserved += memory.byteSize();
        imports++;
        if (!heap.isLazy()) {
            span.committed.set(0, span.pages());
            span.mayHaveSpare = true;
            var _ = pages.charge(memory.byteSize());
        }
        return true;
    }

    /** Takes a wholly free span out of use. The caller holds the heap's lock, and goes on to {@link #release} it. */
    void remove(Span span) {
        segments.removeSpan(span);
        leaving += HeapSpan.of(span).memory.byteSize();
    }

    /** Gives a removed span to the backend, and returns the bytes that it still counted for. */
    long release(HeapSpan span) {
        backend.release(span.memory);
        lock.lock();
        long bytes = committedBytes(span);
        pages.refund(bytes);
        reserved -= span.memory.byteSize();
        leaving -= span.memory.byteSize();
        lock.unlock();
        return bytes;
    }

    /** Closes the backend of a closed heap, once, when it has every span back. The caller holds the lock for trims. */
    void closeBackendIfDone() {
        if (!backendClosed && reserved == 0) {
            backendClosed = true;
            backend.close();
        }
    }

    /** Checks the totals against the spans, given what else is {@code charged}. The caller holds the heap's lock. */
    void verify(long charged, List<String> problems) {
        long committed = charged;
        long held = leaving;
        for (Span span : segments.spans()) {
            committed += committedBytes(HeapSpan.of(span));
            held += HeapSpan.of(span).memory.byteSize();
        }
        long unexplained = pages.committed() - committed;
        if (unexplained < 0 || unexplained > leaving || pages.committed() > heap.limit()) {
            problems.add(committed + " bytes are committed, but the account has " + pages.committed() + " of "
                    + heap.limit());
        }
        if (held != reserved) {
            problems.add("the spans hold " + held + " bytes, but the account has " + reserved);
        }
    }

    /** Returns all that a span counts for in the page account. */
    long committedBytes(HeapSpan span) {
        long edges = heap.isLazy() ? 0 : span.memory.byteSize() - span.size;
        return span.committedIn(span.base, span.base + span.size) + edges;
    }

    /** Returns whether a segment is most of a span that was cut for it, which a small slab should not then pin. */
    static boolean fillsItsSpan(Segment segment) {
        return segment.size() > MIN_STEP && segment.size() > segment.span().size() / 2;
    }

    private @Nullable MemorySegment acquire(long request, long needed) {
        MemorySegment memory = ask(request);
        if (memory != null && usableSize(memory) < (heap.isLazy() || request > MIN_STEP ? needed : request)) {
            // It is aligned to a page but not to a quantum, and the edges took too much. They cost a small span dearly
            // if it counts in full. In a region, the padding also brings later spans into line.
            backend.release(memory);
            memory = ask(request + heap.quantum() - backendPage);
        }
        return memory;
    }

    private @Nullable MemorySegment ask(long size) {
        return heap.isLazy() || size <= pages.room() ? backend.acquire(size) : null;
    }

    private long usableSize(MemorySegment memory) {
        long end = (memory.address() + memory.byteSize()) & -heap.quantum();
        return Math.min(end - Heap.roundUp(memory.address(), heap.quantum()), MAX_SIZE + MAX_SIZE / 2);
    }
}
