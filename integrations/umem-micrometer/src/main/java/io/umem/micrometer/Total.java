package io.umem.micrometer;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;

/** A count that never falls, as a counter must not, made from a sum that loses a term when a cache is closed. */
final class Total {
    private record Reading(long sum, long total) {}

    private final LongSupplier sum;
    private final AtomicReference<Reading> latest = new AtomicReference<>(new Reading(0, 0));

    Total(LongSupplier sum) {
        this.sum = sum;
    }

    long read() {
        Reading before = latest.get();
        long now = sum.getAsLong();
        // Of two racing readings only one is kept, since we cannot tell which is the later.
        latest.compareAndSet(before, new Reading(now, before.total() + Math.max(0, now - before.sum())));
        return latest.get().total();
    }
}
