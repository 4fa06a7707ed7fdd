package io.umem.vmem.internal;

import io.umem.vmem.Fit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The core of an arena: spans, and the segments that tile them. It is not thread-safe. Bases and sizes are multiples of
 * the quantum, and sizes are above 0; anything else is an {@link IllegalArgumentException}. A method that throws, even
 * an {@link OutOfMemoryError}, has changed nothing.
 */
public final class SegmentMap {
    private static final int MAX_SPARES = 512;

    private final long quantum;
    private final TreeMap<Long, Span> spans = new TreeMap<>();
    private final SegmentTable allocated = new SegmentTable();
    private final FreeLists freeLists = new FreeLists();
    private final Request request = new Request();
    private long totalSize;
    private long allocatedSize;

    /** The end of the latest next-fit allocation. */
    private long rotor;

    private @Nullable Segment spare;
    private int spares;

    public SegmentMap(long quantum) {
        this.quantum = Ranges.requirePowerOfTwo("the quantum", quantum);
    }

    /** Adds a free span, which must overlap no other and lie between 0 and {@code Long.MAX_VALUE}. */
    public Span addSpan(long base, long size, @Nullable Object attachment) {
        checkSize(size);
        if (base < 0 || (base & (quantum - 1)) != 0) {
            throw new IllegalArgumentException(
                    "a base must be a multiple of the quantum, " + quantum + ", and not negative: " + base);
        }
        if (Ranges.add(base, size) == Ranges.NONE) {
            throw new IllegalArgumentException("base + size must not pass Long.MAX_VALUE: " + base + " + " + size);
        }
        Span span = new Span(base, size, attachment);
        Span below = spanAtOrBelow(span.end() - 1);
        if (below != null && below.end() > base) {
            throw new IllegalArgumentException(span + " overlaps " + below);
        }
        spans.put(span.key, span);
        freeLists.add(span.first);
        totalSize += size;
        return span;
    }

    /** Removes a span of this map, which must be wholly free. It allocates nothing. */
    public void removeSpan(Span span) {
        if (!span.isFree() || !spans.remove(span.key, span)) {
            throw new IllegalArgumentException(span + " is in use, or not in this map");
        }
        freeLists.remove(span.first);
        totalSize -= span.size();
        // Spares would keep the span and its attachment reachable.
        freeLists.dropSpares();
        spare = null;
        spares = 0;
    }

    /** Returns a copy of the spans, in address order. */
    public List<Span> spans() {
        return new ArrayList<>(spans.values());
    }

    /**
     * Allocates from the low end of a free segment, or returns null when none fits. Next fit alone may start in the
     * middle of one, where its previous allocation ended.
     */
    public @Nullable Segment alloc(long size, Fit fit) {
        return alloc(size, quantum, 0, 0, 0, Long.MAX_VALUE, fit);
    }

    /** Allocates at a multiple of a power of two, or returns null when no free segment has room there. */
    public @Nullable Segment alloc(long size, long alignment, Fit fit) {
        return alloc(size, Ranges.requirePowerOfTwo("the alignment", alignment), 0, 0, 0, Long.MAX_VALUE, fit);
    }

    @Nullable
    Segment alloc(long size, long alignment, long phase, long boundary, long min, long max, Fit fit) {
        checkSize(size);
        request.set(size, Math.max(alignment, quantum), phase, boundary, min, max);
        if (fit == Fit.NEXT) {
            return allocNext();
        }
        Segment chosen = freeLists.choose(request, fit);
        return chosen == null ? null : carve(chosen, request.placeIn(chosen), size);
    }

    /** Allocates a given part of a free segment of this map. */
    public Segment claim(Segment free, long start, long size) {
        checkSize(size);
        if (!free.free || start < free.start || size > free.end() - start || (start & (quantum - 1)) != 0) {
            throw new IllegalArgumentException(Ranges.format(start, size) + " is no free part of " + free);
        }
        return carve(free, start, size);
    }

    /** Frees an allocated segment, joins it to its free neighbours and returns the whole. It allocates nothing. */
    public Segment free(Segment segment) {
        checkAllocated(segment);
        allocated.remove(segment);
        allocatedSize -= segment.size;
        segment.free = true;
        segment.owner = null;
        segment.tag = 0;

        Segment previous = segment.previous;
        Segment next = segment.next;
        if (previous != null && previous.free) {
            long size = previous.size + segment.size;
            discard(segment);
            if (next != null && next.free) {
                size += next.size;
                freeLists.remove(next);
                discard(next);
            }
            freeLists.reshape(previous, previous.start, size);
            return previous;
        }
        if (next != null && next.free) {
            freeLists.reshape(next, segment.start, segment.size + next.size);
            discard(segment);
            return next;
        }
        freeLists.add(segment);
        return segment;
    }

    /** Shrinks an allocated segment, or grows it into the free one after it. Returns false if that has no room. */
    public boolean resize(Segment segment, long newSize) {
        checkAllocated(segment);
        checkSize(newSize);
        long growth = newSize - segment.size;
        Segment next = segment.next;
        if (next != null && next.free && growth <= next.size) {
            if (growth == next.size) {
                freeLists.remove(next);
                discard(next);
            } else {
                freeLists.reshape(next, next.start + growth, next.size - growth);
            }
        } else if (growth > 0) {
            return false;
        } else if (growth < 0) {
            reserveSpares(segment.span);
            freeLists.add(insert(segment.span, segment, next, segment.start + newSize, -growth));
        }
        segment.size = newSize;
        allocatedSize += growth;
        return true;
    }

    /** Returns the allocated segment that starts at an address, in constant time. */
    public @Nullable Segment find(long address) {
        return allocated.find(address);
    }

    /** Returns the free or allocated segment around an address. It may walk the whole of that span. */
    public @Nullable Segment containing(long address) {
        Span span = spanAtOrBelow(address);
        Segment segment = span == null || address >= span.end() ? null : span.first;
        while (segment != null && address >= segment.end()) {
            segment = segment.next;
        }
        return segment;
    }

    public long totalSize() {
        return totalSize;
    }

    public long allocatedSize() {
        return allocatedSize;
    }

    /** Returns the last span that starts at or below an address. */
    public @Nullable Span spanAtOrBelow(long address) {
        Map.Entry<Long, Span> entry = spans.floorEntry(address);
        return entry == null ? null : entry.getValue();
    }

    private @Nullable Segment allocNext() {
        long min = request.min;
        request.min = Math.max(min, rotor);
        Segment chosen = freeLists.choose(request, Fit.NEXT);
        if (chosen == null) {
            request.min = min;
            chosen = freeLists.choose(request, Fit.NEXT);
            if (chosen == null) {
                return null;
            }
        }
        Segment segment = carve(chosen, request.placeIn(chosen), request.size);
        rotor = segment.end();
        return segment;
    }

    private Segment carve(Segment from, long start, long size) {
        allocated.reserve();
        Segment segment = from;
        if (size == from.size) {
            freeLists.remove(from);
        } else {
            reserveSpares(from.span);
            long before = start - from.start;
            long after = from.size - before - size;
            if (before == 0) {
                segment = insert(from.span, from.previous, from, start, size);
                freeLists.reshape(from, start + size, after);
            } else {
                segment = insert(from.span, from, from.next, start, size);
                freeLists.reshape(from, from.start, before);
                if (after != 0) {
                    freeLists.add(insert(from.span, segment, segment.next, start + size, after));
                }
            }
        }
        segment.free = false;
        allocated.add(segment);
        allocatedSize += size;
        return segment;
    }

    /** Gets the two segments that a split can need, before anything changes. */
    private void reserveSpares(Span span) {
        while (spares < 2) {
            addSpare(new Segment(span, 0, 0));
        }
    }

    private void addSpare(Segment segment) {
        segment.link = spare;
        spare = segment;
        spares++;
    }

    /** Puts a spare segment between two neighbours. */
    private Segment insert(Span span, @Nullable Segment previous, @Nullable Segment next, long start, long size) {
        Segment segment = Objects.requireNonNull(spare);
        spare = segment.link;
        spares--;
        if (segment.span != span) { // a load is cheaper than the collector's write barrier
            segment.span = span;
        }
        segment.start = start;
        segment.size = size;
        join(span, previous, segment);
        join(span, segment, next);
        return segment;
    }

    /** Takes a segment that a neighbour has absorbed out of its span. */
    private void discard(Segment segment) {
        join(segment.span, segment.previous, segment.next);
        segment.previous = null;
        segment.next = null;
        if (spares < MAX_SPARES) {
            addSpare(segment);
        } else {
            segment.link = null;
        }
    }

    private static void join(Span span, @Nullable Segment low, @Nullable Segment high) {
        if (low == null) {
            span.first = Objects.requireNonNull(high);
        } else {
            low.next = high;
        }
        if (high != null) {
            high.previous = low;
        }
    }

    private void checkSize(long size) {
        if (size <= 0 || (size & (quantum - 1)) != 0) {
            throw new IllegalArgumentException(
                    "a size must be a multiple of the quantum, " + quantum + ", and above 0: " + size);
        }
    }

    private static void checkAllocated(Segment segment) {
        if (segment.free) {
            throw new IllegalArgumentException("not allocated: " + segment);
        }
    }

    /** Returns a line for each broken invariant, and nothing when the map is sound. */
    public List<String> verify() {
        List<String> faults = new ArrayList<>();
        Set<Segment> free = new HashSet<>();
        long count = 0;
        long used = 0;
        long total = 0;
        for (Span span : spans.values()) {
            total += span.size();
            long end = span.base();
            Segment previous = null;
            for (Segment s = span.first; s != null; s = s.next) {
                if (s.start != end
                        || s.size <= 0
                        || s.size % quantum != 0
                        || s.previous != previous
                        || s.span != span) {
                    faults.add(s + " is misplaced in " + span);
                    break;
                }
                if (s.free) {
                    free.add(s);
                    if (previous != null && previous.free) {
                        faults.add(s + " is not joined to the one before it");
                    }
                } else {
                    count++;
                    used += s.size;
                    if (allocated.find(s.start) != s) {
                        faults.add(s + " is not in the hash table");
                    }
                }
                end = s.end();
                previous = s;
            }
            if (end != span.end()) {
                faults.add("the segments of " + span + " end at 0x" + Long.toHexString(end));
            }
        }
        if (used != allocatedSize || total != totalSize) {
            faults.add(
                    used + " of " + total + " are allocated, but the totals say " + allocatedSize + " of " + totalSize);
        }
        allocated.verify(count, faults);
        freeLists.verify(free, faults);
        return faults;
    }
}
