package io.umem.slab.heap;

import io.umem.internal.Log;
import io.umem.spi.Backend;

/** Commits and purges pages, and holds their total to the limit. The caller holds the heap's lock. */
final class PageAccount {
    private final Backend backend;
    private final long pageSize;
    private final long limit;
    private long committed;
    private long peak;

    PageAccount(Backend backend, long pageSize, long limit) {
        this.backend = backend;
        this.pageSize = pageSize;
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

    boolean charge(long bytes) {
        if (bytes > room()) {
            return false;
        }
        committed += bytes;
        peak = Math.max(peak, committed);
        return true;
    }

    void refund(long bytes) {
        committed -= bytes;
    }

    /** Commits every page that {@code [from, to)} touches, or none if that would pass the limit. */
    boolean commit(HeapSpan span, long from, long to) {
        int first = span.pageAtOrBelow(from);
        int end = span.pageAtOrAbove(to);
        if (span.committed.next(false, first, end) < end) {
            if (!charge((end - first - span.committed.count(first, end)) * pageSize)) {
                return false;
            }
            span.committed.set(first, end);
        }
        span.recent.set(first, end);
        return true;
    }

    /** Returns the committed bytes among the pages that {@code [from, to)} touches. */
    long committedIn(HeapSpan span, long from, long to) {
        return span.committed.count(span.pageAtOrBelow(from), span.pageAtOrAbove(to)) * pageSize;
    }

    /** Purges the pages that lie wholly within {@code [from, to)}. */
    void purge(HeapSpan span, long from, long to) {
        purgePages(span, span.pageAtOrAbove(from), span.pageAtOrBelow(to));
    }

    /** Like {@link #purge}, but spares the working set, and returns whether there was any to spare. */
    boolean purgeIdle(HeapSpan span, long from, long to) {
        int first = span.pageAtOrAbove(from);
        int end = span.pageAtOrBelow(to);
        for (int page = span.recent.next(false, first, end); page < end; ) {
            int runEnd = span.recent.next(true, page, end);
            purgePages(span, page, runEnd);
            page = span.recent.next(false, runEnd, end);
        }
        return span.recent.next(true, first, end) < end;
    }

    /** One call covers the clean pages between committed ones too, since a system call costs more than they do. */
    private void purgePages(HeapSpan span, int from, int to) {
        int first = span.committed.next(true, from, to);
        if (first >= to) {
            return;
        }
        int end = span.committed.end(first, to);
        try {
            if (backend.purge(span.slice(span.addressOf(first), span.addressOf(end)))) {
                refund(span.committed.count(first, end) * pageSize);
                span.committed.clear(first, end);
            }
        } catch (Throwable e) {
            Log.error("the backend failed to purge pages, which stay committed", e);
        }
    }
}
