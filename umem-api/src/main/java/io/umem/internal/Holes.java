package io.umem.internal;

import java.util.Map;
import java.util.TreeMap;

/**
 * The free ranges between a backend's spans, coalesced. Spans are large and so holes are few, which makes a scan in
 * address order cheap; and reusing the lowest leaves the top free to go back. Not thread-safe.
 */
public final class Holes {
    /** What {@link #take} returns when no hole fits. */
    public static final long NONE = -1;

    /** A free range. */
    public record Hole(long start, long end) {
        public long size() {
            return end - start;
        }
    }

    private final TreeMap<Long, Hole> byStart = new TreeMap<>();

    /** Cuts an aligned range from the lowest hole that holds one, and returns its address. */
    public long take(long size, long alignment) {
        for (Hole hole : byStart.values()) {
            long address = Pages.roundUp(hole.start(), alignment);
            if (size <= hole.end() - address) {
                remove(hole);
                put(new Hole(hole.start(), address));
                put(new Hole(address + size, hole.end()));
                return address;
            }
        }
        return NONE;
    }

    /** Adds a range, and returns the hole that it is now part of. */
    public Hole add(long address, long size) {
        Map.Entry<Long, Hole> below = byStart.lowerEntry(address);
        Hole above = byStart.remove(address + size);
        Hole merged = new Hole(
                below != null && below.getValue().end() == address ? below.getKey() : address,
                above != null ? above.end() : address + size);
        put(merged);
        return merged;
    }

    public void remove(Hole hole) {
        byStart.remove(hole.start());
    }

    private void put(Hole hole) {
        if (hole.size() > 0) {
            byStart.put(hole.start(), hole);
        }
    }
}
