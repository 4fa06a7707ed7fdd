package io.umem.internal;

/**
 * The free ranges between a backend's spans, coalesced. Spans are large and so holes are few, which makes a scan in
 * address order cheap; and reusing the lowest leaves the top free to go back. Not thread-safe.
 */
public final class Holes {
    /** What {@link #take} returns when no hole fits. */
    public static final long NONE = -1;

    private final RangeList holes = new RangeList();

    /** Cuts an aligned range from the lowest hole that holds one, and returns its address. */
    public long take(long size, long alignment) {
        for (int i = 0; i < holes.count(); i++) {
            long address = Pages.roundUp(holes.start(i), alignment);
            if (size <= holes.end(i) - address) {
                holes.replace(i, i + 1, holes.start(i), address, address + size, holes.end(i));
                return address;
            }
        }
        return NONE;
    }

    /** Adds a range, and joins it to the holes that it touches. */
    public void add(long address, long size) {
        long start = startOfHoleEndingAt(address);
        long end = endOfHoleStartingAt(address + size);
        holes.replace(holes.floor(start - 1) + 1, holes.floor(end - 1) + 1, start, end);
    }

    /** Removes the holes that start in {@code [start, end)}. */
    public void removeWithin(long start, long end) {
        holes.replace(holes.floor(start - 1) + 1, holes.floor(end - 1) + 1, 0, 0);
    }

    /** Returns {@code address} itself if no hole ends there. */
    public long startOfHoleEndingAt(long address) {
        int index = holes.floor(address - 1);
        return index >= 0 && holes.end(index) == address ? holes.start(index) : address;
    }

    /** Returns {@code address} itself if no hole starts there. */
    public long endOfHoleStartingAt(long address) {
        int index = holes.floor(address);
        return index >= 0 && holes.start(index) == address ? holes.end(index) : address;
    }
}
