package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.Log;
import io.umem.spi.Backend;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The arena that slabs and large blocks are cut from. */
public final class Heap {
    /** Every segment is made of whole units of 16 KiB, so a unit belongs to one slab at most. */
    public static final int UNIT_SHIFT = 14;

    /** A free segment of this size is too much to keep for reuse, and goes back at once. */
    private static final long HUGE = 32 << 20;

    /** Spares are joined before the heap grows if they are more than this part of what is allocated. */
    private static final int SPARES_SHARE = 4;

    private final Backend backend;
    private final Fit fit;
    private final long limit;
    private final long pageSize;
    private final long quantum;
    private final boolean lazy;
    private final boolean freshPagesAreZero;
    private final Spans spans;

    @GuardedBy("this")
    private final SegmentMap segments;

    @GuardedBy("this")
    private final PageAccount pages;

    @GuardedBy("this")
    private final RecentFrees recentFrees = new RecentFrees();

    /** Its state is guarded by this. */
    private final Spares spares;

    @GuardedBy("this")
    private long charged;

    @GuardedBy("this")
    private long allocations;

    @GuardedBy("this")
    private long failures;

    @GuardedBy("this")
    private long lockCount;

    @GuardedBy("this")
    private boolean closed;

    @GuardedBy("this")
    private boolean backendClosed;

    /** The bytes imported since {@link #takeGrowth} last returned, plus one if the backend was asked at all. */
    private volatile long growth;

    public Heap(Backend backend, Fit fit, long limit) {
        long backendPage = backend.pageSize();
        if (Long.bitCount(backendPage) != 1 || backendPage < 0 || backendPage > 1 << 30) {
            throw new IllegalArgumentException("backend " + backend.name() + " has a page size of " + backendPage
                    + ", not a power of two up to 1g");
        }
        this.backend = backend;
        this.fit = fit;
        this.limit = limit;
        pageSize = Math.max(backendPage, 4096);
        quantum = Math.max(pageSize, 1 << UNIT_SHIFT);
        lazy = backend.commitsOnTouch();
        freshPagesAreZero = backend.freshPagesAreZero();
        segments = new SegmentMap(quantum);
        pages = new PageAccount(backend, pageSize, limit);
        spans = new Spans(backend, segments, pages, pageSize, quantum);
        // Another fit was chosen for where it puts blocks, and an eager backend pays for every byte of a segment.
        spares = new Spares(segments, pages, fit == Fit.INSTANT && lazy);
    }

    /** Rounds up to a multiple of a power of two. The caller has made sure that this cannot overflow. */
    public static long roundUp(long value, long powerOfTwo) {
        return (value + powerOfTwo - 1) & -powerOfTwo;
    }

    public static IllegalStateException closedException() {
        return new IllegalStateException("the allocator is closed");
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

    /** Returns whether address space costs no memory until it is touched. */
    public boolean isLazy() {
        return lazy;
    }

    public long reservedBytes() {
        return spans.reserved();
    }

    /** Returns a segment of at least {@code size} bytes with nothing more committed, or null if there is no room. */
    public synchronized @Nullable Segment allocate(long size, long alignment, Object owner) {
        lockCount++;
        if (closed) {
            throw closedException();
        }
        Segment segment = null;
        if (size <= Spans.MAX_SIZE && alignment <= Math.clamp(limit, 1L << 30, 1L << 36)) {
            long rounded = roundUp(size, quantum);
            segment = carve(rounded, alignment);
            // The heap may grow for a large block while it has spares, or they would never last.
            long allowed = owner instanceof LargeBlocks ? segments.allocatedSize() / SPARES_SHARE : 0;
            if (segment == null && spares.bytes() > allowed) {
                spares.freeAll();
                segment = carve(rounded, alignment);
            }
            if (segment == null && grow(rounded + Math.max(0, alignment - quantum))) {
                segment = carve(rounded, alignment);
            }
        }
        if (segment == null) {
            failures++;
        } else {
            allocations++;
            segment.setOwner(owner);
        }
        return segment;
    }

    /** Frees a segment in whose first {@code blockStarts} bytes there were starts of blocks. */
    public synchronized void free(Segment segment, long blockStarts) {
        lockCount++;
        Span span = segment.span();
        HeapSpan state = HeapSpan.of(segment);
        long start = segment.start();
        long size = segment.size();
        recentFrees.add(start, blockStarts);
        segments.free(segment);
        state.mayHaveSpare = true;
        // A slab would pin all of a span that was cut for one block, which matters where address space is memory.
        if (size >= HUGE || closed || (!lazy && size > Spans.MIN_STEP && size > span.size() / 2)) {
            if (span.isFree()) {
                spans.release(span);
                closeBackendIfDone();
            } else {
                pages.purge(state, start, start + size);
            }
        }
    }

    /** Commits the pages under {@code [from, to)} of a segment, unless that would pass the limit. */
    public synchronized boolean commit(Segment segment, long from, long to) {
        lockCount++;
        HeapSpan span = HeapSpan.of(segment);
        if (pages.commit(span, from, to)) {
            return true;
        }
        trim(true);
        return pages.commit(span, from, to);
    }

    /** Purges the pages that lie wholly within {@code [from, to)} of a segment. */
    public synchronized void purge(Segment segment, long from, long to) {
        lockCount++;
        pages.purge(HeapSpan.of(segment), from, to);
    }

    /** Counts memory that is not the backend's against the limit, if there is room. */
    public synchronized boolean charge(long bytes) {
        if (bytes > pages.room()) {
            trim(true);
        }
        boolean fits = pages.charge(bytes);
        charged += fits ? bytes : 0;
        return fits;
    }

    public synchronized void refund(long bytes) {
        pages.refund(bytes);
        charged -= bytes;
    }

    /** Changes the protection of whole pages of a live block, and returns whether the backend could. */
    public synchronized boolean protect(long address, long size, boolean accessible) {
        HeapSpan span = spans.index().containing(address);
        return span != null && backend.protect(span.slice(address, address + size), accessible);
    }

    /** Makes {@link #slabAt} find {@code slab}, or nothing, throughout a segment. */
    public void setSlab(Segment segment, @Nullable Object slab) {
        HeapSpan.of(segment).setSlab(segment, slab);
    }

    /** Takes no lock, and is sure of its answer for a live block. */
    public @Nullable Object slabAt(long address) {
        HeapSpan span = spans.index().containing(address);
        return span == null ? null : span.slabAt(address);
    }

    /** Returns whether a block that was freed not long ago may have started at an address that is now in none. */
    public synchronized boolean wasFreed(long address) {
        return recentFrees.contains(address);
    }

    /** Returns by how many bytes the heap grew since the last call, or -1 if the backend was not asked for any. */
    public synchronized long takeGrowth() {
        long bytes = growth == 0 ? -1 : growth & ~1L;
        growth = 0;
        return bytes;
    }

    /** Returns, with no lock, whether {@link #takeGrowth} has anything to tell. */
    public boolean hasGrown() {
        return growth != 0;
    }

    /** Gives back free pages and spans: all of them, or those not handed out since the last periodic trim. */
    public void trim(boolean all) {
        List<Span> snapshot;
        synchronized (this) {
            spares.freeAll();
            snapshot = segments.spans();
        }
        for (Span span : snapshot) {
            trim(span, all);
        }
    }

    /** Refuses further allocations. The backend is closed as soon as no segment is left. */
    public synchronized void close() {
        closed = true;
        trim(true);
        closeBackendIfDone();
    }

    /** Shows every segment, in address order and under the lock. */
    public synchronized void walk(Consumer<Segment> visitor) {
        for (Span span : segments.spans()) {
            for (Segment segment = span.first(); segment != null; segment = segment.next()) {
                visitor.accept(segment);
            }
        }
    }

    public synchronized long committedBytes(Segment segment) {
        return pages.committedIn(HeapSpan.of(segment), segment.start(), segment.start() + segment.size());
    }

    public synchronized HeapFigures figures() {
        return new HeapFigures(
                pages.committed(),
                pages.peak(),
                spans.reserved(),
                segments.totalSize(),
                segments.allocatedSize() - spares.bytes(),
                allocations,
                failures,
                spans.imports(),
                spans.refusals(),
                lockCount);
    }

    /** Returns the invariants that do not hold. */
    public synchronized List<String> verify() {
        List<String> problems = new ArrayList<>(segments.verify());
        long committed = charged;
        long reserved = 0;
        for (HeapSpan span : spans.index().spans()) {
            committed += spans.committedBytes(span);
            reserved += span.memory.byteSize();
        }
        if (committed != pages.committed() || committed > limit) {
            problems.add(committed + " bytes are committed, but the account has " + pages.committed() + " of " + limit);
        }
        if (reserved != spans.reserved()) {
            problems.add("the spans hold " + reserved + " bytes, but the account has " + spans.reserved());
        }
        return problems;
    }

    /** Returns whether every page under {@code [from, to)} of a segment is committed. */
    public synchronized boolean isCommitted(Segment segment, long from, long to) {
        return pages.committedIn(HeapSpan.of(segment), from, to) == roundUp(to, pageSize) - (from & -pageSize);
    }

    /** Returns the size of segment to ask for, for a large block. */
    long extentFor(long size) {
        return spares.extentFor(size);
    }

    /** Returns a spare segment for {@code size} bytes, all of it committed, or null. */
    @GuardedBy("this")
    @Nullable
    Segment reuse(long size, long alignment) {
        Segment segment = spares.reuse(size, alignment);
        if (segment != null) {
            lockCount++;
            allocations++;
        }
        return segment;
    }

    /** Frees a large block's segment, or keeps it as a spare. */
    @GuardedBy("this")
    void recycle(Segment segment) {
        if (closed || !spares.offer(segment)) {
            free(segment, 1);
            return;
        }
        lockCount++;
        recentFrees.add(segment.start(), 1);
        LargeTag.setSize(segment, 0);
    }

    @GuardedBy("this")
    SegmentMap segments() {
        return segments;
    }

    boolean freshPagesAreZero() {
        return freshPagesAreZero;
    }

    @GuardedBy("this")
    private @Nullable Segment carve(long size, long alignment) {
        return alignment <= quantum ? segments.alloc(size, fit) : segments.alloc(size, alignment, fit);
    }

    @GuardedBy("this")
    @SuppressWarnings("NonAtomicVolatileUpdate") // volatile for readers; writers hold the lock
    private boolean grow(long size) {
        long allocated = segments.allocatedSize();
        if (pages.committed() - allocated > Math.max(HUGE, allocated / 2)) {
            trim(true); // plenty is free, but in pieces too small for what is being asked for
        }
        growth = growth | 1;
        long before = spans.reserved();
        if (!spans.grow(size)) {
            trim(true);
            boolean released = spans.reserved() < before;
            before = spans.reserved();
            if (!(released || !lazy) || !spans.grow(size)) {
                return false;
            }
        }
        growth = growth + ((spans.reserved() - before) & ~1L);
        return true;
    }

    private synchronized void trim(Span span, boolean all) {
        if (!(span.attachment() instanceof HeapSpan state) || spans.index().containing(state.base) != state) {
            return; // released since the list was made
        }
        if (span.isFree() && (all || state.recent.next(true, 0, state.pages()) == state.pages())) {
            spans.release(span);
            return;
        }
        if (state.mayHaveSpare) {
            boolean spared = false;
            for (Segment segment = span.first(); segment != null; segment = segment.next()) {
                long end = segment.start() + segment.size();
                long from = segment.isFree() ? segment.start() : LargeBlocks.coolDown(segment);
                if (all) {
                    pages.purge(state, from, end);
                } else {
                    spared |= pages.purgeIdle(state, from, end);
                }
            }
            state.mayHaveSpare = spared;
        }
        if (!all) {
            state.recent.clearAll();
        }
    }

    @GuardedBy("this")
    private void closeBackendIfDone() {
        if (closed && !backendClosed && spans.reserved() == 0) {
            backendClosed = true;
            try {
                backend.close();
            } catch (Throwable e) {
                Log.error("the backend failed to close", e);
            }
        }
    }
}
