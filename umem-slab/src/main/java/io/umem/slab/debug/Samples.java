package io.umem.slab.debug;

import io.umem.internal.Headroom;
import io.umem.slab.engine.Faults;
import java.lang.invoke.VarHandle;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The samples of live blocks, behind a filter that answers for nearly every other address with one
 * load. The filter counts the samples that hash to each of its bytes, and grows with them. It is written under this
 * object's lock and read with none: whoever frees a block has seen its allocation, and so its count.
 */
final class Samples {
    private static final int MIN_FILTER = 1 << 12;
    private static final int MAX_FILTER = 1 << 24;

    /** One free in at least this many passes the filter needlessly. */
    private static final int SPARSENESS = 64;

    private final Map<Long, Sample> byAddress = new ConcurrentHashMap<>();

    private final Faults faults;
    private byte[] filter = new byte[MIN_FILTER];

    Samples(Faults faults) {
        this.faults = faults;
    }

    boolean mayHave(long address) {
        byte[] counts = filter;
        return counts[slot(counts, address)] != 0;
    }

    @Nullable
    Sample at(Long address) {
        return byAddress.get(address);
    }

    Stream<Sample> all() {
        return byAddress.values().stream();
    }

    /** Returns the sample, if any, of a block that is about to be freed, to be passed to {@link #freed} afterwards. */
    @Nullable
    Sample beforeFree(long address) {
        Headroom.ensure();
        var _ = faults.takeSkipped(address); // That was an earlier operation.
        try {
            return at(address);
        } catch (OutOfMemoryError e) {
            return null; // The free matters more than the sample.
        }
    }

    /** Ends a sample. It outlives a free that throws, or that {@code noabort} skips. */
    void freed(@Nullable Sample sample) {
        try {
            if (sample != null && !faults.takeSkipped(sample.address())) {
                remove(sample.address(), sample);
            }
        } catch (OutOfMemoryError e) {
            // The free has succeeded.
        }
    }

    synchronized void put(Sample sample) {
        long address = sample.address();
        if (byAddress.size() >= filter.length / SPARSENESS && filter.length < MAX_FILTER) {
            byte[] larger = new byte[2 * filter.length];
            byAddress.keySet().forEach(sampled -> count(larger, sampled, 1));
            VarHandle.storeStoreFence();
            filter = larger;
        }
        count(filter, address, 1); // first, since a count too many is harmless
        if (byAddress.put(address, sample) != null) {
            count(filter, address, -1);
        }
    }

    /** Removes a sample, unless the address has been reused and sampled again. */
    @SuppressWarnings("ReferenceEquality") // a later sample may be equal in every field
    synchronized void remove(Long address, Sample sample) {
        if (byAddress.get(address) == sample) {
            byAddress.remove(address);
            count(filter, address, -1);
        }
    }

    /** A count that has reached the top stays there, since it may be short. */
    private static void count(byte[] counts, long address, int change) {
        int slot = slot(counts, address);
        if (counts[slot] != Byte.MAX_VALUE) {
            counts[slot] = (byte) (counts[slot] + change);
        }
    }

    private static int slot(byte[] counts, long address) {
        return (int) ((address * 0x61C88647) >>> 24) & (counts.length - 1);
    }
}
