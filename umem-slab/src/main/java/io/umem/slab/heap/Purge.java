package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;

/**
 * Gathers ranges of pages, and gives them back in as few calls to the backend as it can, with the heap's lock free. The
 * caller must have each range to itself until {@link #finish} has returned. If anything throws, it must not use this
 * object again once it has let go of them.
 */
public final class Purge {
    /** The most that one call purges, which bounds how long the kernel and the backend are kept from other threads. */
    static final long STEP = 8 << 20;

    /** The most ranges in one call. Each has a bit in a word. */
    static final int MOST_RANGES = Long.SIZE;

    private final Heap heap;
    private final PageAccount pages;
    private final boolean sparesHugePages;
    private final HeapSpan[] spans;

    /** An address and a size for each range that waits. */
    private final long[] ranges;

    private int count;
    private long waitingBytes;
    private long purgedBytes;
    private boolean leftSome;

    /** Makes one that gathers up to {@code capacity} ranges, and may leave partly used huge pages whole. */
    Purge(Heap heap, int capacity, boolean sparesHugePages) {
        this.heap = heap;
        this.sparesHugePages = sparesHugePages;
        pages = heap.pages;
        spans = new HeapSpan[capacity];
        ranges = new long[2 * capacity];
    }

    /** Purges whole pages at once, and returns how many bytes went. */
    static long now(Heap heap, HeapSpan span, long from, long to, boolean sparesHugePages) {
        Purge purge = new Purge(heap, 1, sparesHugePages);
        purge.add(span, from, to);
        return purge.finish();
    }

    /** Returns where the step that begins at {@code from} ends. */
    static long endOfStep(Heap heap, long from, long to) {
        return Math.min(to, Heap.roundUp(from + 1, Math.max(STEP, heap.pageSize())));
    }

    /** Adds the whole pages within part of a segment, and returns false if some are left for a later trim. */
    public boolean add(Segment segment, long from, long to) {
        HeapSpan span = HeapSpan.of(segment);
        boolean spared = sparesHugePages && span.huge; // A stale answer only puts a purge off, or repeats one.
        add(span, Heap.roundUp(from, heap.pageSize()), to & -heap.pageSize());
        return !spared;
    }

    /** Purges what still waits, and returns how many bytes have gone in all. */
    public long finish() {
        long gone = 0;
        try {
            if (count > 1 && heap.backend.purgeTogether(ranges, count)) {
                gone = -1L;
            } else {
                for (int i = 0; i < count; i++) {
                    gone |= heap.backend.purge(spans[i], start(i), end(i)) ? 1L << i : 0;
                }
            }
        } finally {
            heap.lock.lock();
            for (int i = 0; i < count; i++) {
                spans[i].smallPageHolds--;
                if ((gone & 1L << i) != 0) {
                    purgedBytes += pages.remove(spans[i], start(i), end(i));
                } else if (heap.isLazy() || spans[i].wasPurged) { // Any other backend is taken never to purge.
                    spans[i].mayHaveSpare = true;
                    leftSome = true;
                }
            }
            count = 0;
            waitingBytes = 0;
            heap.lock.unlock();
        }
        return purgedBytes;
    }

    /** Returns whether the backend refused pages that it may take another time. */
    public boolean leftSome() {
        return leftSome;
    }

    private void add(HeapSpan span, long from, long to) {
        for (long at = from; at < to; ) {
            long end = endOfStep(heap, at, to);
            if (count == spans.length || (count > 0 && waitingBytes + end - at > STEP)) {
                finish();
            }
            addStep(span, at, end);
            at = end;
        }
    }

    /** One range covers the clean pages between committed ones too, since a system call costs more than they do. */
    private void addStep(HeapSpan span, long from, long to) {
        heap.lock.lock();
        try {
            long start = span.firstCommitted(from, to);
            long end = span.endOfCommitted(start, to);
            if (span.huge
                    && start < end
                    && (pages.hugeFloor(span, start) != start || pages.hugeFloor(span, end) != end)) {
                if (sparesHugePages) {
                    start = pages.hugeCeiling(span, start);
                    end = pages.hugeFloor(span, end);
                    span.mayHaveSpare = true;
                } else {
                    pages.forbidHugePages(span);
                }
            }
            if (start < end) {
                span.smallPageHolds++;
                spans[count] = span;
                ranges[2 * count] = start;
                ranges[2 * count + 1] = end - start;
                count++;
                waitingBytes += end - start;
            }
        } finally {
            heap.lock.unlock();
        }
    }

    private long start(int range) {
        return ranges[2 * range];
    }

    private long end(int range) {
        return ranges[2 * range] + ranges[2 * range + 1];
    }
}
