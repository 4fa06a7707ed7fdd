package io.umem.slab.heap;

/**
 * Decides when pages come: it commits them, singly or as huge pages, and holds their total to the limit. The caller
 * holds the heap's lock.
 */
final class PageAccount {
    /** From this size on a heap is large: one huge page more or less is a small part of it. */
    private static final long LARGE_HEAP = 16 << 20;

    /** A span is dense if filling up its partly committed huge pages adds no more than this part of it. */
    private static final int DENSITY = 32;

    private final BackendCalls backend;
    private final long pageSize;
    private final long hugePageSize;
    private final long limit;

    /** Volatile for those who want an estimate. */
    private volatile long committed;

    private long peak;

    /** How often purged pages have been committed again for no block's sake. It is written under the lock. */
    private volatile int refills;

    PageAccount(BackendCalls backend, long pageSize, long hugePageSize, long limit) {
        this.backend = backend;
        this.pageSize = pageSize;
        this.hugePageSize = hugePageSize;
        this.limit = limit;
    }

    long committed() {
        return committed;
    }

    long peak() {
        return peak;
    }

    long room() {
        return limit - committed;
    }

    long hugePageSize() {
        return hugePageSize;
    }

    int refills() {
        return refills;
    }

    boolean isLarge() {
        return committed >= LARGE_HEAP;
    }

    boolean charge(long bytes) {
        if (bytes > room()) {
            return false;
        }
        long sum = committed + bytes;
        committed = sum;
        peak = Math.max(peak, sum);
        return true;
    }

    void refund(long bytes) {
        var _ = charge(-bytes);
    }

    /** Commits every page that {@code [from, to)} touches, or none if that would pass the limit. */
    boolean commit(HeapSpan span, long from, long to) {
        long start = from & -pageSize;
        long end = Heap.roundUp(to, pageSize);
        long missing = end - start - span.committedIn(start, end);
        if (missing > 0) {
            if (!span.huge && deservesHugePages(span, start, end, missing)) {
                wantHugePages(span);
            }
            if (!(span.huge && add(span, hugeFloor(span, start), hugeCeiling(span, end)))) {
                forbidHugePages(span);
                if (!add(span, start, end)) {
                    return false;
                }
            }
        }
        span.markRecent(start, end);
        return true;
    }

    /** Counts whole pages as committed. The caller has made sure of the room. */
    void mark(HeapSpan span, long from, long to) {
        var _ = charge(to - from - span.committedIn(from, to));
        span.committed.set(span.pageAtOrBelow(from), span.pageAtOrBelow(to));
        span.mayHaveSpare |= span.huge;
    }

    /** Notes that whole pages have been purged, and returns how many bytes that took off the account. */
    long remove(HeapSpan span, long from, long to) {
        long bytes = span.committedIn(from, to);
        span.committed.clear(span.pageAtOrBelow(from), span.pageAtOrBelow(to));
        span.wasPurged = true;
        refund(bytes);
        return bytes;
    }

    /** The huge pages that the span has stay as they are, but the kernel makes no more and refills none. */
    void forbidHugePages(HeapSpan span) {
        if (span.huge) {
            span.huge = false;
            var _ = backend.adviseHugePages(span, false);
        }
    }

    /**
     * Gives huge pages back to a span that a purge took them from, if it has since filled up but for {@code mostGaps}. The
     * kernel then gathers its pages in the background. Returns the bytes that this committed.
     */
    long regainHugePages(HeapSpan span, long mostGaps) {
        long before = committed;
        if (span.wasPurged && !span.huge && span.smallPageHolds == 0 && span.hugeStart < span.hugeEnd && isLarge()) {
            long gaps = gaps(span);
            if (gaps <= Math.min(mostGaps, span.size / DENSITY) && isFarFromTheLimit(gaps)) {
                wantHugePages(span);
            }
        }
        return committed - before;
    }

    /** Rounds down to the start of a huge page, if the address lies in one. */
    long hugeFloor(HeapSpan span, long address) {
        return address > span.hugeStart && address < span.hugeEnd ? address & -hugePageSize : address;
    }

    long hugeCeiling(HeapSpan span, long address) {
        return address > span.hugeStart && address < span.hugeEnd ? Heap.roundUp(address, hugePageSize) : address;
    }

    private boolean add(HeapSpan span, long from, long to) {
        boolean fits =
                to - from - span.committedIn(from, to) <= room() && (!span.wasPurged || backend.reuse(span, from, to));
        if (fits) {
            mark(span, from, to);
        }
        return fits;
    }

    /** A dense span of a large heap does, once it reaches an untouched huge page, and while the limit is far off. */
    private boolean deservesHugePages(HeapSpan span, long from, long to, long missing) {
        long last = Math.min(hugeCeiling(span, to), span.hugeEnd) - hugePageSize;
        if (span.smallPageHolds > 0
                || span.hugeStart == span.hugeEnd
                || committed + missing < LARGE_HEAP
                || last < span.hugeStart
                || last + hugePageSize <= from
                || span.committedIn(last, last + hugePageSize) > 0) {
            return false;
        }
        long gaps = gaps(span);
        return gaps <= hugePageSize + span.size / DENSITY && isFarFromTheLimit(missing + gaps);
    }

    /** Returns the bytes that it would take to fill up a span's partly committed huge pages. */
    private long gaps(HeapSpan span) {
        long gaps = 0;
        for (long page = span.hugeStart; page < span.hugeEnd; page += hugePageSize) {
            gaps += -span.committedIn(page, page + hugePageSize) & (hugePageSize - 1);
        }
        return gaps;
    }

    private boolean isFarFromTheLimit(long more) {
        return more + 2 * hugePageSize < room() - limit / 16;
    }

    /** The kernel may now fill up any huge page that is partly there, so those are committed first. */
    @SuppressWarnings("NonAtomicVolatileUpdate")
    private void wantHugePages(HeapSpan span) {
        refills += span.wasPurged ? 1 : 0;
        for (long page = span.hugeStart; page < span.hugeEnd; page += hugePageSize) {
            if (span.committedIn(page, page + hugePageSize) % hugePageSize != 0) {
                span.mayHaveSpare = true;
                if (!add(span, page, page + hugePageSize)) {
                    return;
                }
            }
        }
        span.huge = backend.adviseHugePages(span, true);
        span.smallPageHolds += span.huge ? 0 : 1; // A backend that refuses is not asked again.
    }
}
