package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import org.jspecify.annotations.Nullable;

/**
 * The untouched end of the newest span, which is kept out of the free lists until nothing else fits. Otherwise requests
 * would go to fresh pages as readily as to freed ones, and a heap that is filled and emptied by turns would come to
 * commit all its addresses. The caller holds the heap's lock.
 */
final class Frontier {
    /** It moves in whole huge pages, so none of its own pages is ever committed. */
    private static final long STEP = Purge.STEP;

    private final SegmentMap segments;
    private @Nullable Segment segment;

    Frontier(SegmentMap segments) {
        this.segments = segments;
    }

    long size() {
        return segment == null ? 0 : segment.size();
    }

    /** Moves to a new span, and takes all of it but the first {@code needed} bytes. */
    void enter(Span span, long needed) {
        advance(Long.MAX_VALUE / 2);
        settleAfter(span.first(), span.base() + needed, span.base() + span.size());
    }

    /** Frees about {@code bytes} at its front, or all that it has, and returns how many. */
    long advance(long bytes) {
        Segment old = segment;
        if (old == null) {
            return 0;
        }
        long start = old.start();
        long size = old.size();
        segment = null;
        settleAfter(segments.free(old), start + Math.min(bytes, size), start + size);
        return size - size();
    }

    /** Returns whether nothing but free space lies between a segment and this. */
    @SuppressWarnings("ReferenceEquality")
    boolean follows(Segment before) {
        Segment next = before.next();
        return segment != null && next != null && (next == segment || (next.isFree() && next.next() == segment));
    }

    /** Lets go of a span in which nothing else is allocated, so that it can go back to the backend. */
    @SuppressWarnings("ReferenceEquality")
    void leaveIfAlone(Span span) {
        if (segment != null
                && (span.first() == segment
                        || (span.first().isFree() && span.first().next() == segment))) {
            advance(Long.MAX_VALUE / 2);
        }
    }

    private void settleAfter(Segment free, long address, long end) {
        long start = Heap.roundUp(address, STEP);
        if (start < end) {
            try {
                segment = segments.claim(free, start, end - start);
            } catch (OutOfMemoryError e) {
                // The heap can do without.
            }
        }
    }
}
