package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.sync.Mutex;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.Span;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides when pages go, and gives them back. It takes a range out of use under the heap's lock, purges it with that
 * lock free, and then puts it back, so an allocation that has room never waits for the kernel.
 */
@SuppressWarnings("GuardedBy") // see Mutex
public final class Trimmer {
    /** The free pages that may stay when the heap grows. */
    private static final long SPARE_AT_GROWTH = 16 << 20;

    /** The free pages that may stay where there are no ticks to take them. */
    private static final long SPARE_WITHOUT_TICKS = 64 << 20;

    /** After a close, they may instead be this part of what is still allocated. */
    private static final int SPARE_AFTER_CLOSE = 8;

    /** A tick breaks up huge pages only if more than this part of the heap is committed and unused. */
    private static final int TOLERATED_WASTE = 32;

    /** Held throughout a trim. At the limit, an allocation waits here for the room that is about to come. */
    private final Mutex trimming = new Mutex();

    private final Heap heap;
    private final Mutex lock;
    private final PageAccount pages;
    private final boolean ticks;

    /** Whether a free has left pages that should not wait for a tick. */
    private volatile boolean due;

    /** The free bytes to purge in return for the heap's growth. A race only makes that a little more or less. */
    private volatile long owed;

    /** The free bytes after a full trim that gained nothing, or the fewest since. They are no reason for another. */
    @GuardedBy("lock")
    private long stuck;

    /** Whether the present trim leaves partly used huge pages whole. */
    @GuardedBy("trimming")
    private boolean sparesHugePages;

    /** The bytes of free segments that the present trim has taken out of use. */
    @GuardedBy("lock")
    long claimed;

    Trimmer(Heap heap, boolean ticks) {
        this.heap = heap;
        this.ticks = ticks;
        lock = heap.lock;
        pages = heap.pages;
    }

    /**
     * Gives back free pages and spans: all of them, or at a tick those that were not wanted since the last.
     *
     * @param usedBytes at a tick, about how much of the heap is handed out
     * @param insideSlabs calls {@link #startPurge} for the free pages of slabs
     */
    public void trim(boolean all, long usedBytes, Runnable insideSlabs) {
        trimming.lock();
        try {
            long tolerance = all ? 0 : pages.committed() / TOLERATED_WASTE - (pages.committed() - usedBytes);
            sparesHugePages = tolerance > 0;
            insideSlabs.run();
            trimSpans(all, Long.MAX_VALUE);
            if (sparesHugePages) {
                regainHugePages(tolerance / 2);
            }
        } finally {
            sparesHugePages = false;
            trimming.unlock();
        }
        heap.backend.logFailures();
    }

    /**
     * Runs {@code purges}, of pages inside segments, as a trim of its own, unless another is under way and the caller may
     * not wait for it.
     */
    public void trimInside(boolean mayWait, Runnable purges) {
        if (mayWait) {
            trimming.lock();
        } else if (!trimming.tryLock()) {
            return;
        }
        try {
            purges.run();
        } finally {
            trimming.unlock();
        }
    }

    /** Does the trim that a free or the heap's growth asked for, if any. The caller holds no lock. */
    public void trimIfDue() {
        if (due && (heap.isClosed() || !heap.isLazy())) {
            trimFreeSegments();
        } else if ((due || owed > 0) && trimming.tryLock()) {
            try {
                long enough = due ? Long.MAX_VALUE : owed;
                owed = 0;
                trimSpans(true, enough);
            } finally {
                trimming.unlock();
            }
        }
        heap.backend.logFailures();
    }

    /** Begins to purge the free pages inside some segments, as a part of the present trim. */
    public Purge startPurge() {
        return new Purge(heap, Purge.MOST_RANGES, sparesHugePages);
    }

    void trimFreeSegments() {
        trimming.lock();
        try {
            trimSpans(true, Long.MAX_VALUE);
        } finally {
            trimming.unlock();
        }
    }

    /** The caller holds the heap's lock. */
    void noteFree(boolean mustGoBack, boolean spanIsFree) {
        long spare = heap.spareBytes();
        stuck = spanIsFree ? 0 : Math.min(stuck, spare); // Every backend takes a whole span back.
        boolean tooMuch = heap.isClosed()
                ? spare - stuck >= heap.occupants.bytes() / SPARE_AFTER_CLOSE
                : !ticks && spare - stuck > SPARE_WITHOUT_TICKS;
        if (mustGoBack || tooMuch) {
            due = true;
        }
    }

    /** If the heap grows while much is free, that much is in the wrong places. The caller holds the heap's lock. */
    void noteGrowth(long bytes) {
        long before = owed;
        owed = Math.max(0, Math.min(before + bytes, heap.spareBytes() - SPARE_AT_GROWTH));
    }

    /** Commits no more than {@code mostGaps}, so that the next tick has no reason to break them up again. */
    private void regainHugePages(long mostGaps) {
        long left = mostGaps;
        for (Span span : spans()) {
            lock.lock();
            try {
                left -= pages.regainHugePages(HeapSpan.of(span), left);
            } finally {
                lock.unlock();
            }
        }
    }

    private List<Span> spans() {
        lock.lock();
        try {
            return heap.segments.spans();
        } finally {
            lock.unlock();
        }
    }

    private void trimSpans(boolean all, long enough) {
        boolean full = all && enough == Long.MAX_VALUE;
        if (full) {
            due = false;
        }
        List<Span> spans = spans();
        long released = 0;
        for (int i = 0; i < spans.size() && released < enough; i++) {
            released += trim(spans.get(i), all, enough - released);
        }
        if (full) {
            lock.lock();
            stuck = released == 0 && !due ? heap.spareBytes() : 0;
            lock.unlock();
        }
        if (heap.isClosed()) {
            heap.spans.closeBackendIfDone();
        }
    }

    private long trim(Span span, boolean all, long enough) {
        HeapSpan state = HeapSpan.of(span);
        lock.lock();
        boolean mayGo = all || state.recent.next(true, 0, state.pages()) == state.pages();
        if (mayGo) {
            heap.frontier.leaveIfAlone(span);
        }
        boolean unwanted = mayGo && span.isFree();
        boolean mayHaveSpare = state.mayHaveSpare;
        state.mayHaveSpare = false;
        if (unwanted) {
            heap.spans.remove(span);
        }
        lock.unlock();
        if (unwanted) {
            return release(state);
        }
        long purged = mayHaveSpare ? purgeFreeSegments(span, all, enough) : 0;
        if (!all) {
            lock.lock();
            state.recent.clearAll();
            lock.unlock();
        }
        return purged;
    }

    /** Much memory is purged in steps first, which leaves the backend little to do. */
    private long release(HeapSpan span) {
        long purged = 0;
        try {
            if (heap.isLazy() && span.size > Purge.STEP) {
                purged = Purge.now(heap, span, span.base, span.base + span.size, false);
            }
        } finally {
            purged += heap.spans.release(span);
        }
        return purged;
    }

    /** Each claim is kept until the next is made, and so marks the place in a span that others are changing. */
    private long purgeFreeSegments(Span span, boolean all, long enough) {
        HeapSpan state = HeapSpan.of(span);
        long purged = 0;
        Segment claim = null;
        boolean finished = false;
        try {
            while (purged < enough && !finished) {
                lock.lock();
                try {
                    Segment next = claimFrom(claim == null ? span.first() : claim.next(), state, all);
                    unclaim(claim);
                    claim = next;
                } finally {
                    lock.unlock();
                }
                finished = claim == null;
                if (claim != null) {
                    purged += Purge.now(heap, state, claim.start(), claim.start() + claim.size(), sparesHugePages);
                }
            }
        } finally {
            lock.lock();
            unclaim(claim);
            state.mayHaveSpare |= !finished;
            lock.unlock();
        }
        return purged;
    }

    /** Takes out of use the next run of free, committed pages that should go, in whole quanta. */
    private @Nullable Segment claimFrom(@Nullable Segment first, HeapSpan span, boolean all) {
        for (Segment free = first; free != null; free = free.next()) {
            long end = free.start() + free.size();
            for (long at = free.isFree() ? span.firstCommitted(free.start(), end) : end; at < end; ) {
                long start = at & -heap.quantum();
                long stop = Purge.endOfStep(heap, start, end);
                if (!all) {
                    int wanted = span.recent.next(true, span.pageAtOrBelow(start), span.pageAtOrBelow(stop));
                    stop = span.addressOf(wanted) & -heap.quantum();
                }
                if (stop > start) {
                    Segment claim = heap.segments.claim(free, start, stop - start);
                    claimed += claim.size();
                    return claim;
                }
                span.mayHaveSpare = true;
                int unwanted =
                        span.recent.next(false, span.pageAtOrBelow(start + heap.quantum()), span.pageAtOrBelow(end));
                at = span.firstCommitted(Heap.roundUp(span.addressOf(unwanted), heap.quantum()), end);
            }
        }
        return null;
    }

    private void unclaim(@Nullable Segment claim) {
        if (claim != null) {
            claimed -= claim.size();
            heap.segments.free(claim);
        }
    }
}
