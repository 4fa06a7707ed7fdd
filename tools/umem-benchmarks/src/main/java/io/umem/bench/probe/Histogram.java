package io.umem.bench.probe;

import java.util.Arrays;

/** Counts of durations, exact to the nanosecond up to 65 microseconds. Longer ones count as that, but for the maximum. */
final class Histogram {
    private final long[] counts = new long[1 << 16];
    private long max;

    void add(long nanos) {
        counts[(int) Math.min(nanos, counts.length - 1)]++;
        max = Math.max(max, nanos);
    }

    void clear() {
        Arrays.fill(counts, 0);
        max = 0;
    }

    long max() {
        return max;
    }

    /** Returns the least duration that at least {@code share} of them do not exceed. */
    long quantile(double share) {
        long remaining = (long) Math.ceil(share * Arrays.stream(counts).sum());
        int nanos = 0;
        while (remaining > counts[nanos]) {
            remaining -= counts[nanos++];
        }
        return nanos;
    }
}
