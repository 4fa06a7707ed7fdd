package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException.Kind;
import io.umem.vmem.Constraints;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import io.umem.vmem.Vmem.Extent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;

/** An arena done the plain way: it knows its spans and allocations, and tries every address to find the rest. */
final class Model {
    private record Place(long address, long gapSize) {}

    final TreeMap<Long, Long> spans = new TreeMap<>();
    final TreeMap<Long, Long> held = new TreeMap<>();
    private final long quantum;
    private long rotor;

    Model(long quantum) {
        this.quantum = quantum;
    }

    List<Extent> extents() {
        List<Extent> extents = new ArrayList<>();
        spans.forEach((base, size) -> {
            long at = base;
            for (var block : held.subMap(base, base + size).entrySet()) {
                if (block.getKey() > at) {
                    extents.add(new Extent(at, block.getKey() - at, false));
                }
                extents.add(new Extent(block.getKey(), block.getValue(), true));
                at = block.getKey() + block.getValue();
            }
            if (at < base + size) {
                extents.add(new Extent(at, base + size - at, false));
            }
        });
        return extents;
    }

    /** Checks that an allocation gave what its fit promises, and records it. */
    void allocated(long address, long size, Constraints constraints, Fit fit) {
        List<Place> places = places(size, constraints);
        if (places.isEmpty()) {
            assertThat(address).isEqualTo(Vmem.FAILED);
            return;
        }
        List<Place> allowed = switch (fit) {
            case INSTANT -> places;
            case FIRST -> List.of(places.getFirst());
            case BEST ->
                List.of(places.stream()
                        .min(Comparator.comparingLong(Place::gapSize).thenComparingLong(Place::address))
                        .orElseThrow());
            case NEXT ->
                List.of(places.stream()
                        .filter(place -> place.address >= rotor)
                        .findFirst()
                        .orElse(places.getFirst()));
        };
        if (allowed.stream().noneMatch(place -> place.address == address)) {
            throw new AssertionError(fit + " gave " + address + " for " + size + ", " + constraints + ": " + allowed);
        }
        held.put(address, size);
        if (fit == Fit.NEXT) {
            rotor = address + size;
        }
    }

    private List<Place> places(long size, Constraints c) {
        List<Place> places = new ArrayList<>();
        for (Extent gap : extents()) {
            for (long offset = 0; !gap.allocated() && offset + size <= gap.size(); offset += quantum) {
                long at = gap.address() + offset;
                if (at % c.alignment() == c.phase()
                        && at >= c.min()
                        && at + size <= c.max()
                        && (c.boundary() == 0 || at / c.boundary() == (at + size - 1) / c.boundary())) {
                    places.add(new Place(at, gap.size()));
                }
            }
        }
        return places;
    }

    /** Returns what is wrong with a free, or null if it is good. */
    Kind faultOf(long address, long size) {
        if (!covers(spans, address)) {
            return Kind.BAD_ADDRESS;
        }
        if (!covers(held, address)) {
            return Kind.DOUBLE_FREE;
        }
        if (!held.containsKey(address)) {
            return Kind.BAD_BASE;
        }
        return Math.ceilDiv(size, quantum) * quantum == held.get(address) ? null : Kind.BAD_SIZE;
    }

    long anyHeld(Random random) {
        return held.keySet().stream()
                .skip(random.nextInt(held.size()))
                .findFirst()
                .orElseThrow();
    }

    static boolean covers(NavigableMap<Long, Long> ranges, long address) {
        Map.Entry<Long, Long> below = ranges.floorEntry(address);
        return below != null && address - below.getKey() < below.getValue();
    }

    static long sum(Map<Long, Long> ranges) {
        return ranges.values().stream().mapToLong(Long::longValue).sum();
    }
}
