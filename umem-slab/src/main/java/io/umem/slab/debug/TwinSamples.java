package io.umem.slab.debug;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The samples whose frees the engine tells of, and which so need no filter. Only a block's holder adds or removes its
 * sample, so one that finds its slot empty costs a single atomic in all. The others go to a map.
 */
final class TwinSamples {
    private static final int SLOT_BITS = 10;

    private final AtomicReferenceArray<@Nullable Sample> slots = new AtomicReferenceArray<>(1 << SLOT_BITS);
    private final Map<Long, Sample> others = new ConcurrentHashMap<>();

    @Nullable
    Sample at(long address) {
        Sample sample = slots.get(slotOf(address));
        return sample != null && sample.address() == address ? sample : others.get(address);
    }

    Stream<Sample> all() {
        Stream<Sample> inSlots =
                IntStream.range(0, slots.length()).mapToObj(slots::get).filter(Objects::nonNull);
        return Stream.concat(inSlots, others.values().stream());
    }

    void put(Sample sample) {
        if (!slots.compareAndSet(slotOf(sample.address()), null, sample)) {
            others.put(sample.address(), sample);
        }
    }

    void remove(long address) {
        int slot = slotOf(address);
        Sample sample = slots.get(slot);
        if (sample != null && sample.address() == address) {
            slots.setRelease(slot, null);
        } else {
            others.remove(address);
        }
    }

    private static int slotOf(long address) {
        return (int) ((address * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - SLOT_BITS));
    }
}
