package io.umem.bench.probe;

import java.util.Arrays;

/** Counts of durations, exact to the nanosecond up to 2 microseconds, and to a thousandth beyond. */
final class Histogram {
    private static final int PRECISION_BITS = 10;

    private final long[] counts = new long[Long.SIZE << PRECISION_BITS];
    private long max;

    void add(long nanos) {
        int dropped = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(nanos) - 1 - PRECISION_BITS);
        counts[(dropped << PRECISION_BITS) + (int) (nanos >> dropped)]++;
        max = Math.max(max, nanos);
    }

    void addAll(Histogram other) {
        Arrays.setAll(counts, bucket -> counts[bucket] + other.counts[bucket]);
        max = Math.max(max, other.max);
    }

    void clear() {
        Arrays.fill(counts, 0);
        max = 0;
    }

    long max() {
        return max;
    }

    /** Returns the least duration that at least {@code share} of them do not exceed, rounded down. */
    long quantile(double share) {
        long remaining = (long) Math.ceil(share * Arrays.stream(counts).sum());
        int bucket = 0;
        while (remaining > counts[bucket]) {
            remaining -= counts[bucket++];
        }
        int dropped = Math.max(0, (bucket >> PRECISION_BITS) - 1);
        return (long) (bucket - (dropped << PRECISION_BITS)) << dropped;
    }
}
