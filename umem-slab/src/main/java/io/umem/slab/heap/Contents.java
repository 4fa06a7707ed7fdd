package io.umem.slab.heap;

import io.umem.internal.NativeMemory;
import io.umem.vmem.internal.Segment;

/** Zeroes, moves and faults in the pages of segments, touching as few as it can. The caller owns the segments. */
public final class Contents {
    /** A zeroed block of this size may well be barely used, and then each touch should cost one small page. */
    private static final long MAY_BE_SPARSE = 1 << 20;

    /** From this size on, the kernel drops or moves pages in less time than it takes to write them. */
    public static final long LEAVE_TO_THE_KERNEL = 32 << 20;

    private final Heap heap;

    Contents(Heap heap) {
        this.heap = heap;
    }

    /** Commits the first {@code size} bytes of a new segment, a multiple of the page, and makes them read as zero. */
    public boolean commitZeroed(Segment segment, long size) {
        HeapSpan span = HeapSpan.of(segment);
        long from = segment.start();
        long to = from + size;
        if (size >= MAY_BE_SPARSE) {
            heap.holdSmallPages(segment);
        }
        if (size >= LEAVE_TO_THE_KERNEL && heap.freshPagesAreZero) {
            Purge.now(heap, span, from, to, false);
        }
        long dirtyFrom;
        long dirtyTo;
        heap.lock.lock();
        try {
            dirtyFrom = heap.freshPagesAreZero ? span.firstCommitted(from, to) : from;
            dirtyTo = heap.freshPagesAreZero ? span.endOfCommitted(dirtyFrom, to) : to;
            if (!heap.occupants.commit(segment, from, to)) {
                return false;
            }
        } finally {
            heap.lock.unlock();
        }
        NativeMemory.zeroSparingly(dirtyFrom, dirtyTo - dirtyFrom);
        return true;
    }

    /**
     * Commits the first {@code size} bytes of a new segment. It starts no huge page if, in a row of such segments, that
     * would fill gaps of more than an eighth of their size. Its span then gets them again only if it is dense.
     */
    public boolean commitAligned(Segment segment, long size, long alignment) {
        HeapSpan span = HeapSpan.of(segment);
        long from = segment.start();
        long gap = Heap.roundUp(size, Math.max(alignment, heap.quantum())) - size;
        if (Math.min(gap, heap.pages.hugePageSize()) <= size / 8) {
            return heap.commit(segment, from, from + size);
        }
        heap.lock.lock();
        span.smallPageHolds++;
        try {
            if (span.committedIn(from, from + size) < size) {
                heap.pages.forbidHugePages(span);
            }
            return heap.occupants.commit(segment, from, from + size);
        } finally {
            span.smallPageHolds--;
            heap.lock.unlock();
        }
    }

    /** Commits the first {@code size} bytes of a new slab, of which every page will soon be written. */
    public boolean commitDense(Segment segment, long size) {
        HeapSpan span = HeapSpan.of(segment);
        long from = segment.start();
        long to = from + Heap.roundUp(size, heap.pageSize());
        boolean inBulk;
        heap.lock.lock();
        try {
            boolean fresh = span.committedIn(from, to) == 0;
            if (!heap.occupants.commit(segment, from, to)) {
                return false;
            }
            inBulk = fresh && !span.huge && heap.pages.isLarge();
        } finally {
            heap.lock.unlock();
        }
        if (inBulk) {
            heap.backend.populate(span, from, to);
        }
        return true;
    }

    /**
     * Has the backend move the first {@code size} bytes of one segment, all committed, to the start of another. The
     * account never holds both copies. If it returns false, the source is as it was.
     */
    public boolean move(Segment source, Segment target, long size) {
        HeapSpan from = HeapSpan.of(source);
        HeapSpan to = HeapSpan.of(target);
        heap.holdSmallPages(source);
        heap.holdSmallPages(target);
        // Any purge of the target's own pages was noted before the heap's lock was last taken, just above.
        if (to.wasPurged && !heap.backend.reuse(to, target.start(), target.start() + size)) {
            return false;
        }
        long step = Math.max(Purge.STEP, heap.pageSize());
        for (long done = 0; done < size; done += step) {
            long bytes = Math.min(step, size - done);
            long origin = source.start() + done;
            long destination = target.start() + done;
            if (!heap.backend.move(from, origin, to, destination, bytes)) {
                if (done == 0) {
                    return false;
                }
                NativeMemory.copy(origin, destination, bytes);
                if (!heap.backend.purge(from, origin, origin + bytes)) {
                    NativeMemory.zero(origin, bytes); // The account is about to take these pages for fresh ones.
                }
            }
            heap.lock.lock();
            heap.pages.remove(from, origin, origin + bytes);
            heap.pages.mark(to, destination, destination + bytes);
            heap.lock.unlock();
        }
        heap.lock.lock();
        heap.occupants.recount(source);
        heap.occupants.recount(target);
        heap.lock.unlock();
        return true;
    }
}
