package io.umem.vmem.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An arena's quantum caches, in stripes that threads share by their ID. A range goes back to the stripe that it came
 * from, so a producer gets back what its consumer frees. The methods that take the map need the arena's lock.
 */
final class QuantumCaches {
    private static final int MAX_SIZES = 1024;

    /** A free from another thread tries the stripes in turn, so more of them would cost it more. */
    private static final int STRIPES = 8;

    private final long maxSize;
    private final CacheStripe[] stripes;

    QuantumCaches(long quantum, long maxSize) {
        long sizes = maxSize / quantum;
        if (maxSize < 0 || sizes > MAX_SIZES) {
            throw new IllegalArgumentException(
                    "quantumCacheMax must be from 0 to " + MAX_SIZES + " quanta of " + quantum + ": " + maxSize);
        }
        this.maxSize = maxSize;
        this.stripes = new CacheStripe[sizes == 0 ? 0 : STRIPES];
        Arrays.setAll(stripes, _ -> new CacheStripe(quantum, (int) sizes));
    }

    /** Returns whether there is a cache for a size, which is a multiple of the quantum or NONE. */
    boolean serves(long size) {
        return size > 0 && size <= maxSize;
    }

    CacheStripe current() {
        return stripes[home()];
    }

    /** Puts a range to rest and returns its span; or null, if the arena must deal with this free. */
    @Nullable
    Span put(long address, long size) {
        int home = home();
        Span span = null;
        for (int i = 0; span == null && i < STRIPES; i++) {
            span = stripes[home ^ i].put(address, size);
        }
        return span;
    }

    /** Frees every resting range to the map, and returns whether there was any. */
    boolean drain(SegmentMap map) {
        long before = map.allocatedSize();
        drainFrom(0, map);
        return map.allocatedSize() != before;
    }

    long restingSize() {
        return restingSizeFrom(0);
    }

    // Both recursions end up holding every stripe's lock, so that what they find was true of all at one moment.

    private void drainFrom(int index, SegmentMap map) {
        if (index < stripes.length) {
            CacheStripe stripe = stripes[index];
            synchronized (stripe) {
                stripe.drain(map);
                drainFrom(index + 1, map);
            }
        }
    }

    private long restingSizeFrom(int index) {
        if (index == stripes.length) {
            return 0;
        }
        CacheStripe stripe = stripes[index];
        synchronized (stripe) {
            return stripe.restingSize() + restingSizeFrom(index + 1);
        }
    }

    private static int home() {
        return (int) Thread.currentThread().threadId() & (STRIPES - 1);
    }
}
