package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;

/**
 * What the allocated segments take up: their committed bytes, and their spans' chance of huge pages. The bytes are a
 * little too few where a huge page that one segment commits reaches into its neighbours. The caller holds the heap's lock.
 */
final class Occupants {
    /** A segment's tag is the bytes that it counts for, plus this if it keeps huge pages out of its span. */
    private static final long HOLDS_SMALL_PAGES = 1;

    private final PageAccount pages;
    private long bytes;

    Occupants(PageAccount pages) {
        this.pages = pages;
    }

    long bytes() {
        return bytes;
    }

    /**
     * Commits the pages under {@code [from, to)} of a segment, unless that would pass the limit. After the first time it
     * counts only near that range, or growing a block in small steps would take quadratic time.
     */
    boolean commit(Segment segment, long from, long to) {
        HeapSpan span = HeapSpan.of(segment);
        boolean first = counted(segment) == 0;
        long low = first ? segment.start() : Math.max(segment.start(), pages.hugeFloor(span, from));
        long high = first ? end(segment) : Math.min(end(segment), pages.hugeCeiling(span, to));
        long before = first ? 0 : span.committedIn(low, high);
        boolean fits = pages.commit(span, from, to);
        add(segment, span.committedIn(low, high) - before);
        return fits;
    }

    /** Counts the pages that a segment has gained or lost at its end, since it had {@code oldSize}. */
    void resized(Segment segment, long oldSize) {
        long oldEnd = segment.start() + oldSize;
        long moved = HeapSpan.of(segment).committedIn(Math.min(oldEnd, end(segment)), Math.max(oldEnd, end(segment)));
        add(segment, segment.size() > oldSize ? moved : -Math.min(moved, counted(segment)));
    }

    /** Counts a segment afresh, after its pages were purged or moved. */
    void recount(Segment segment) {
        add(segment, HeapSpan.of(segment).committedIn(segment.start(), end(segment)) - counted(segment));
    }

    /** Keeps huge pages out of a segment's span for as long as the segment is allocated. */
    void holdSmallPages(Segment segment) {
        if ((segment.tag() & HOLDS_SMALL_PAGES) == 0) {
            segment.setTag(segment.tag() | HOLDS_SMALL_PAGES);
            HeapSpan.of(segment).smallPageHolds++;
            pages.forbidHugePages(HeapSpan.of(segment));
        }
    }

    /** Forgets a segment that is about to be freed. */
    void remove(Segment segment) {
        HeapSpan.of(segment).smallPageHolds -= (int) (segment.tag() & HOLDS_SMALL_PAGES);
        bytes -= counted(segment);
    }

    private void add(Segment segment, long change) {
        segment.setTag(segment.tag() + change);
        bytes += change;
    }

    private static long counted(Segment segment) {
        return segment.tag() & ~HOLDS_SMALL_PAGES;
    }

    private static long end(Segment segment) {
        return segment.start() + segment.size();
    }
}
