package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The segments of large blocks that were freed of late, kept whole so that the next of about that size need not split
 * and join segments. There is a short stack for each of eight sizes to a doubling. The caller holds the heap's lock.
 */
final class Spares {
    static final long MAX_SIZE = 8 << 20;

    private static final int CLASSES = classOf(MAX_SIZE) + 1;
    private static final int DEPTH = 8;

    /** A request may take a segment of its own class or of the next two. */
    private static final long REACH = 0b111;

    private final SegmentMap segments;
    private final PageAccount pages;
    private final boolean enabled;
    private final @Nullable Segment[] stacks = new Segment[CLASSES * DEPTH];
    private final int[] depths = new int[CLASSES];

    /** A bit for each class that has a segment. */
    private long stocked;

    private long bytes;

    static {
        LargeTag.load(); // which must not wait until a segment is in hand and the Java heap is full
    }

    Spares(SegmentMap segments, PageAccount pages, boolean enabled) {
        this.segments = segments;
        this.pages = pages;
        this.enabled = enabled;
    }

    /** Rounds a size from 1 to {@link #MAX_SIZE} up to a class, which wastes address space but no memory. */
    static long roundUp(long size) {
        return Heap.roundUp(size, 1L << stepShift(size));
    }

    /** Returns the size of segment to ask for, so that a block's can later be a spare. */
    long extentFor(long size) {
        return enabled && size <= MAX_SIZE ? roundUp(size) : size;
    }

    long bytes() {
        return bytes;
    }

    /** Adds a segment, if it is of a class's size and there is room. */
    boolean offer(Segment segment) {
        long size = segment.size();
        int sizeClass = classOf(size);
        if (!enabled || size > MAX_SIZE || size != roundUp(size) || depths[sizeClass] == DEPTH) {
            return false;
        }
        int slot = sizeClass * DEPTH + depths[sizeClass]++;
        if (stacks[slot] != segment) { // a load is cheaper than the collector's write barrier
            stacks[slot] = segment;
        }
        stocked |= 1L << sizeClass;
        bytes += size;
        return true;
    }

    /** Takes a segment for {@code size} bytes, all of it committed, if there is one. */
    @Nullable
    Segment reuse(long size, long alignment) {
        Segment segment = size > MAX_SIZE ? null : takeLowest(stocked & REACH << classOf(size));
        if (segment != null && (segment.start() & (alignment - 1)) != 0) {
            var _ = offer(segment); // into the place that it has just left
            return null;
        }
        return segment != null && (LargeTag.isWarm(segment) || warm(segment)) ? segment : null;
    }

    /** Joins every spare to its free neighbours. */
    void freeAll() {
        for (Segment spare = takeLowest(stocked); spare != null; spare = takeLowest(stocked)) {
            HeapSpan.of(spare).mayHaveSpare = true;
            segments.free(spare);
        }
        Arrays.fill(stacks, null);
    }

    /** Commits all of a spare, or frees it if that would pass the limit. */
    private boolean warm(Segment spare) {
        HeapSpan span = HeapSpan.of(spare);
        span.mayHaveSpare = true;
        boolean committed = pages.commit(span, spare.start(), spare.start() + spare.size());
        if (committed) {
            LargeTag.setWarm(spare, true);
        } else {
            segments.free(spare);
        }
        return committed;
    }

    private @Nullable Segment takeLowest(long classes) {
        if (classes == 0) {
            return null;
        }
        int sizeClass = Long.numberOfTrailingZeros(classes);
        int depth = --depths[sizeClass];
        stocked &= ~((long) ((depth - 1) >>> 31) << sizeClass); // with no branch, which would be a toss-up
        Segment segment = Objects.requireNonNull(stacks[sizeClass * DEPTH + depth]);
        bytes -= segment.size();
        return segment;
    }

    private static int classOf(long size) {
        int shift = stepShift(size);
        return 8 * (shift - Heap.UNIT_SHIFT) + (int) ((size - 1) >>> shift);
    }

    private static int stepShift(long size) {
        return 60 - Long.numberOfLeadingZeros((size - 1) | 8 << Heap.UNIT_SHIFT);
    }
}
