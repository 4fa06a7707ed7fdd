package io.umem.internal;

import java.util.Arrays;

/**
 * Disjoint ranges in address order. Not thread-safe.
 *
 * <p>A change happens wholly or not at all, even if the stack or the Java heap overflows, which a tree that rebalances
 * cannot promise. Spans are large and so ranges are few, which makes an array cheap.
 */
final class RangeList {
    /** The start and the end of each range. */
    private long[] bounds = new long[32];

    private int count;

    int count() {
        return count;
    }

    long start(int index) {
        return bounds[2 * index];
    }

    long end(int index) {
        return bounds[2 * index + 1];
    }

    /** Returns the index of the last range that starts at or below {@code address}, or -1. */
    int floor(long address) {
        int low = 0;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (start(middle) <= address) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low - 1;
    }

    /** Replaces the ranges at indexes {@code [from, to)} with one, or with none if that one is empty. */
    void replace(int from, int to, long start, long end) {
        replace(from, to, start, end, 0, 0);
    }

    /** Replaces the ranges at indexes {@code [from, to)} with those of two that are not empty. */
    void replace(int from, int to, long start, long end, long nextStart, long nextEnd) {
        int rest = from + (start < end ? 1 : 0) + (nextStart < nextEnd ? 1 : 0);
        int newCount = rest + count - to;
        if (2 * newCount > bounds.length) {
            bounds = Arrays.copyOf(bounds, 4 * newCount);
        }
        // This is the last call, and so the last thing that can fail.
        System.arraycopy(bounds, 2 * to, bounds, 2 * rest, 2 * (count - to));
        count = newCount;
        if (start < end) {
            bounds[2 * from] = start;
            bounds[2 * from + 1] = end;
        }
        if (nextStart < nextEnd) {
            bounds[2 * rest - 2] = nextStart;
            bounds[2 * rest - 1] = nextEnd;
        }
    }
}
