package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.BulkPurge;
import io.umem.internal.Carrier;
import io.umem.internal.Pages;
import io.umem.internal.Settings;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.sync.Mutex;
import io.umem.spi.Backend;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The arena that slabs and large blocks are cut from. */
@SuppressWarnings("GuardedBy") // see Mutex
public final class Heap {
    /** Every segment is made of whole units of 16 KiB, so a unit belongs to one slab or block at most. */
    public static final int UNIT_SHIFT = 14;

    /** What {@link #takeGrowth} returns if the backend was not asked for memory. */
    public static final long NOT_ASKED = -1;

    /**
     * Guards the segments, the account, the spans' pages and the counters. The backend is called under it only to be
     * advised on huge pages, and to reuse purged ones.
     */
    final Mutex lock = new Mutex();

    final BackendCalls backend;
    final SegmentMap segments;
    final PageAccount pages;
    final Occupants occupants;
    final Spans spans;
    final Frontier frontier;
    final boolean freshPagesAreZero;

    /** Held to import a span, so that threads that all find the heap too small make it grow once. */
    private final Mutex growing = new Mutex();

    private final Trimmer trimmer;
    private final Contents contents;

    @GuardedBy("lock")
    private final RecentFrees recentFrees = new RecentFrees();

    private final AtomicLong growth = new AtomicLong(NOT_ASKED);
    private final Fit fit;
    private final long limit;
    private final long pageSize;
    private final long quantum;
    private final boolean lazy;
    private volatile boolean closed;

    @GuardedBy("lock")
    private long charged;

    @GuardedBy("lock")
    private long allocations;

    @GuardedBy("lock")
    private long failures;

    static {
        FirstUse.load(BulkPurge.class, Carrier.class, Pages.class, Span.class);
        FirstUse.load(HeapFigures.class, HeapSpan.class, PageBits.class, Purge.class);
    }

    public Heap(Backend source, Settings settings) {
        long backendPage = source.pageSize();
        if (Long.bitCount(backendPage) != 1 || backendPage < 0 || backendPage > 1 << 30) {
            throw new IllegalArgumentException("backend " + source.name() + " has a page size of " + backendPage
                    + ", not a power of two up to 1g");
        }
        fit = Fit.valueOf(settings.fit().name());
        limit = settings.maxMemory();
        pageSize = Math.max(backendPage, 4096);
        quantum = Math.max(pageSize, 1 << UNIT_SHIFT);
        lazy = source.commitsOnTouch();
        freshPagesAreZero = source.freshPagesAreZero();
        long huge = lazy && settings.hugePages() ? source.hugePageSize() : 0;
        boolean usable = Long.bitCount(huge) == 1 && huge > quantum && huge <= Purge.STEP;
        backend = new BackendCalls(source);
        segments = new SegmentMap(quantum);
        pages = new PageAccount(backend, pageSize, usable ? huge : 0, limit);
        occupants = new Occupants(pages);
        frontier = new Frontier(segments);
        spans = new Spans(this, backendPage);
        trimmer = new Trimmer(this, !settings.reapInterval().isZero());
        contents = new Contents(this);
    }

    /** Rounds up to a multiple of a power of two. The caller has made sure that this cannot overflow. */
    public static long roundUp(long value, long powerOfTwo) {
        return (value + powerOfTwo - 1) & -powerOfTwo;
    }

    public static IllegalStateException closedException() {
        return new IllegalStateException("the allocator is closed");
    }

    public void setWipeListener(WipeListener listener) {
        backend.listener = listener;
    }

    public Trimmer trimmer() {
        return trimmer;
    }

    public Contents contents() {
        return contents;
    }

    public long pageSize() {
        return pageSize;
    }

    public long quantum() {
        return quantum;
    }

    public long limit() {
        return limit;
    }

    /** Returns the size above which no request can be served. */
    public long maxSize() {
        return Math.min(limit, Spans.MAX_SIZE) & -pageSize;
    }

    /** Returns whether a request could be served if everything else were freed. */
    public boolean couldServe(long size, long alignment) {
        return size <= maxSize() && alignment <= Math.clamp(limit, 1L << 30, 1L << 36);
    }

    /** Returns whether address space costs no memory until it is touched. */
    public boolean isLazy() {
        return lazy;
    }

    public long reservedBytes() {
        return spans.reserved();
    }

    public long committedBytes() {
        return pages.committed();
    }

    /** Returns a number that changes whenever pages that were purged from inside segments may be committed again. */
    public int refills() {
        return pages.refills();
    }

    /** Returns a segment of at least {@code size} bytes with nothing more committed, or null if there is no room. */
    public @Nullable Segment allocate(long size, long alignment) {
        long rounded = roundUp(size, quantum);
        Segment segment = carve(rounded, alignment);
        if (segment == null) {
            growing.lock();
            try {
                segment = carve(rounded, alignment);
                segment = segment != null ? segment : grow(rounded, alignment);
            } finally {
                growing.unlock();
            }
        }
        return segment;
    }

    /**
     * Frees a segment, whose pages stay committed.
     *
     * @param blockStarts how many of its first bytes may have been the start of a block
     * @param wanted how many of its first bytes count as demand, so that the next tick spares their pages
     */
    public void free(Segment segment, long blockStarts, long wanted) {
        lock.lock();
        try {
            HeapSpan span = HeapSpan.of(segment);
            boolean mustGoBack = !lazy && Spans.fillsItsSpan(segment);
            occupants.remove(segment);
            span.mayHaveSpare = true;
            span.markRecent(segment.start(), segment.start() + wanted);
            recentFrees.add(segment.start(), blockStarts);
            trimmer.noteFree(mustGoBack, segments.free(segment).span().isFree());
        } finally {
            lock.unlock();
        }
    }

    /** Gives back the tail of a segment, or grows it into the free space after it, and returns whether it could. */
    public boolean resize(Segment segment, long size) {
        lock.lock();
        try {
            long oldSize = segment.size();
            boolean resized = segments.resize(segment, roundUp(size, quantum));
            if (!resized && frontier.follows(segment)) {
                trimmer.noteGrowth(frontier.advance(size - segment.size()));
                resized = segments.resize(segment, roundUp(size, quantum));
            }
            occupants.resized(segment, oldSize);
            HeapSpan.of(segment).mayHaveSpare = true;
            trimmer.noteFree(false, false);
            return resized;
        } finally {
            lock.unlock();
        }
    }

    /** Commits the pages under {@code [from, to)} of a segment, unless that would pass the limit. */
    public boolean commit(Segment segment, long from, long to) {
        lock.lock();
        try {
            return occupants.commit(segment, from, to);
        } finally {
            lock.unlock();
        }
    }

    /** Counts a segment's committed pages afresh, after some of them were purged. */
    public void recount(Segment segment) {
        lock.lock();
        occupants.recount(segment);
        lock.unlock();
    }

    /** Returns whether every page under {@code [from, to)} of a segment is committed. */
    public boolean isCommitted(Segment segment, long from, long to) {
        lock.lock();
        try {
            return HeapSpan.of(segment).committedIn(from, to) == roundUp(to, pageSize) - (from & -pageSize);
        } finally {
            lock.unlock();
        }
    }

    /** Changes the protection of whole pages of a live block, and returns whether the backend could. */
    public boolean protect(long address, long size, boolean accessible) {
        Span span;
        lock.lock();
        try {
            span = segments.spanAtOrBelow(address);
        } finally {
            lock.unlock();
        }
        return span != null && backend.protect(HeapSpan.of(span), address, address + size, accessible);
    }

    /** Returns the owner of the segment around an address. It searches, and is for diagnosis. */
    public @Nullable Object ownerAt(long address) {
        lock.lock();
        try {
            Segment segment = segments.containing(address);
            return segment == null ? null : segment.owner();
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether a block that was freed not long ago may have started at an address that is now in none. */
    public boolean wasFreed(long address) {
        lock.lock();
        try {
            return recentFrees.contains(address);
        } finally {
            lock.unlock();
        }
    }

    /** Returns by how many bytes the heap grew since the last call, or {@link #NOT_ASKED}. */
    public long takeGrowth() {
        return growth.get() == NOT_ASKED ? NOT_ASKED : growth.getAndSet(NOT_ASKED);
    }

    /** Refuses further allocations. The backend is closed as soon as no segment is left. */
    public void close() {
        growing.lock();
        closed = true;
        growing.unlock();
        trimmer.trimFreeSegments();
        backend.logFailures();
    }

    /** Shows every segment with its committed bytes, in address order and under the lock. */
    public void walk(ObjLongConsumer<Segment> visitor) {
        lock.lock();
        try {
            for (Span span : segments.spans()) {
                for (Segment each = span.first(); each != null; each = each.next()) {
                    visitor.accept(each, HeapSpan.of(span).committedIn(each.start(), each.start() + each.size()));
                }
            }
        } finally {
            lock.unlock();
        }
    }

    public HeapFigures figures() {
        lock.lock();
        try {
            return new HeapFigures(
                    pages.committed(),
                    pages.peak(),
                    spans.reserved(),
                    segments.totalSize(),
                    segments.allocatedSize() - trimmer.claimed - frontier.size(),
                    spareBytes(),
                    allocations,
                    failures,
                    spans.imports,
                    spans.refusals);
        } finally {
            lock.unlock();
        }
    }

    /** Returns the invariants that do not hold. */
    public List<String> verify() {
        lock.lock();
        try {
            List<String> problems = new ArrayList<>(segments.verify());
            spans.verify(charged, problems);
            return problems;
        } finally {
            lock.unlock();
        }
    }

    /** Another fit was chosen for where it puts blocks, and an eager backend has no untouched pages. */
    boolean keepsFrontier() {
        return lazy && fit == Fit.INSTANT && quantum <= Purge.STEP;
    }

    boolean isClosed() {
        return closed;
    }

    /** Counts memory that is not the backend's against the limit, if there is room. A negative amount is a refund. */
    boolean charge(long bytes) {
        lock.lock();
        boolean fits = pages.charge(bytes);
        charged += fits ? bytes : 0;
        lock.unlock();
        return fits;
    }

    /** Returns about how many committed bytes lie in free segments. The caller holds the lock. */
    long spareBytes() {
        return Math.max(0, pages.committed() - charged - occupants.bytes());
    }

    void holdSmallPages(Segment segment) {
        lock.lock();
        try {
            occupants.holdSmallPages(segment);
        } finally {
            lock.unlock();
        }
    }

    private @Nullable Segment carve(long size, long alignment) {
        lock.lock();
        try {
            return carveLocked(size, alignment);
        } finally {
            lock.unlock();
        }
    }

    private @Nullable Segment carveLocked(long size, long alignment) {
        if (closed) {
            throw closedException();
        }
        Segment segment = segments.alloc(size, Math.max(alignment, quantum), fit);
        if (segment == null && frontier.size() > 0) {
            trimmer.noteGrowth(frontier.advance(size + Math.max(0, alignment - quantum)));
            segment = segments.alloc(size, Math.max(alignment, quantum), fit);
        }
        allocations += segment == null ? 0 : 1;
        return segment;
    }

    private @Nullable Segment grow(long size, long alignment) {
        growth.compareAndSet(NOT_ASKED, 0);
        long needed = size + Math.max(0, alignment - quantum);
        MemorySegment memory = spans.acquire(needed);
        boolean added = false;
        lock.lock();
        try {
            added = memory != null && spans.add(memory, needed);
            if (memory != null && added) {
                growth.set(Math.max(0, growth.getAndSet(NOT_ASKED)) + memory.byteSize());
                trimmer.noteGrowth(needed);
                return carveLocked(size, alignment);
            }
            spans.refusals++;
            failures++;
            return null;
        } finally {
            lock.unlock();
            if (memory != null && !added) {
                backend.release(memory);
            }
        }
    }
}
