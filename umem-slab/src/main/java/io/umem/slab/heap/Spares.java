package io.umem.slab.heap;

import io.umem.vmem.internal.Segment;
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

    private final @Nullable Segment[] stacks = new Segment[CLASSES * DEPTH];
    private final int[] depths = new int[CLASSES];

    /** A bit for each class that has a segment. */
    private long stocked;

    private long bytes;

    static {
        LargeTag.load(); // which must not wait until a segment is in hand and the Java heap is full
    }

    /** Rounds a size from 1 to {@link #MAX_SIZE} up to a class, which wastes address space but no memory. */
    static long roundUp(long size) {
        return Heap.roundUp(size, 1L << stepShift(size));
    }

    long bytes() {
        return bytes;
    }

    /** Adds a segment, if it is of a class's size and there is room. */
    boolean offer(Segment segment) {
        long size = segment.size();
        int sizeClass = classOf(size);
        if (size > MAX_SIZE || size != roundUp(size) || depths[sizeClass] == DEPTH) {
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

    /** Takes a segment for a size from 1 to {@link #MAX_SIZE}, if there is one. */
    @Nullable
    Segment take(long size) {
        return takeLowest(stocked & REACH << classOf(size));
    }

    /** Takes any segment, or lets go of those that were taken before and returns null. */
    @Nullable
    Segment drain() {
        if (stocked == 0) {
            Arrays.fill(stacks, null);
        }
        return takeLowest(stocked);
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
