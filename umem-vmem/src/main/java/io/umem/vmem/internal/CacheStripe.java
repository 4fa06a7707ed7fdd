package io.umem.vmem.internal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.vmem.Fit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread group's share of the quantum caches: a stack of resting ranges for each size.
 *
 * <p>Each range is a segment that is allocated in the map, with this stripe as its owner. The stripe keeps a
 * <em>ticket</em> for it, a segment of its own that is free while the range rests and allocated while a caller holds it.
 * A free is checked against the ticket, so it is exact without a look at the map. The methods that take the map need
 * the arena's lock.
 */
final class CacheStripe {
    private static final int BATCH = 16;
    private static final int DEPTH = 64;
    private static final int MOST_SINGLE_REFILLS = 1 << 16;

    private final int quantumShift;

    @GuardedBy("this")
    private final SegmentTable tickets = new SegmentTable();

    /** The stacks, chained through {@link Segment#next}. */
    @GuardedBy("this")
    private final @Nullable Segment[] tops;

    @GuardedBy("this")
    private final int[] depths;

    @GuardedBy("this")
    private long restingSize;

    /**
     * How many more refills fetch one range only. In a crowded arena a batch soon causes a failure, which drains every
     * cache, so each range that is drained puts the next batch off.
     */
    @GuardedBy("this")
    private long singleRefills;

    CacheStripe(long quantum, int sizes) {
        this.quantumShift = Long.numberOfTrailingZeros(quantum);
        this.tops = new Segment[sizes];
        this.depths = new int[sizes];
    }

    /** Hands out a resting range, or returns NONE. */
    synchronized long take(long size) {
        int stack = stackOf(size);
        if (depths[stack] == 0) {
            return Ranges.NONE;
        }
        Segment ticket = pop(stack);
        Loan.hold(ticket.span);
        return ticket.start;
    }

    /** Puts a range to rest and returns its span; or null, unless a caller holds it from here and there is room. */
    synchronized @Nullable Span put(long address, long size) {
        Segment ticket = tickets.find(address);
        if (ticket == null || ticket.free || ticket.size != size || depths[stackOf(size)] >= DEPTH) {
            return null;
        }
        push(ticket);
        return ticket.span;
    }

    /** Hands out a range, getting a batch from the map if none rests. Returns NONE if the map has none either. */
    synchronized long refillAndTake(SegmentMap map, long size) {
        int stack = stackOf(size);
        if (depths[stack] == 0) {
            int batch = singleRefills > 0 ? 1 : BATCH;
            singleRefills = Math.max(0, singleRefills - 1);
            while (depths[stack] < batch) {
                if (!fetch(map, size)) {
                    break;
                }
            }
            reverse(stack); // so that a fresh arena counts upwards
        }
        return take(size);
    }

    /** Returns whether a range of this stripe is resting. */
    synchronized boolean isResting(Segment segment) {
        return ticketOf(segment).free;
    }

    /**
     * Frees to the map a held range that found its stack full, and half of that stack with it. Returns false, having
     * done nothing, if the range is resting.
     */
    synchronized boolean overflow(SegmentMap map, Segment segment) {
        Segment ticket = ticketOf(segment);
        if (ticket.free) {
            return false;
        }
        trim(map, stackOf(ticket.size), DEPTH / 2);
        surrender(map, ticket);
        return true;
    }

    /** Frees every resting range to the map. */
    synchronized void drain(SegmentMap map) {
        for (int stack = 0; restingSize != 0; stack++) {
            singleRefills = Math.min(singleRefills + (long) BATCH * depths[stack], MOST_SINGLE_REFILLS);
            trim(map, stack, 0);
        }
    }

    synchronized long restingSize() {
        return restingSize;
    }

    @GuardedBy("this")
    private boolean fetch(SegmentMap map, long size) {
        tickets.reserve();
        Segment segment = map.alloc(size, Fit.INSTANT);
        if (segment == null) {
            return false;
        }
        Segment ticket;
        try {
            ticket = new Segment(segment.span, segment.start, size);
        } catch (OutOfMemoryError e) {
            map.free(segment);
            throw e;
        }
        segment.owner = this;
        ticket.owner = segment;
        tickets.add(ticket);
        push(ticket);
        return true;
    }

    @GuardedBy("this")
    private void trim(SegmentMap map, int stack, int depth) {
        while (depths[stack] > depth) {
            surrender(map, pop(stack));
        }
    }

    @GuardedBy("this")
    private void surrender(SegmentMap map, Segment ticket) {
        tickets.remove(ticket);
        map.free((Segment) Objects.requireNonNull(ticket.owner));
    }

    @GuardedBy("this")
    private void push(Segment ticket) {
        int stack = stackOf(ticket.size);
        ticket.free = true;
        ticket.next = tops[stack];
        tops[stack] = ticket;
        depths[stack]++;
        restingSize += ticket.size;
    }

    @GuardedBy("this")
    private Segment pop(int stack) {
        Segment ticket = Objects.requireNonNull(tops[stack]);
        tops[stack] = ticket.next;
        ticket.next = null;
        ticket.free = false;
        depths[stack]--;
        restingSize -= ticket.size;
        return ticket;
    }

    @GuardedBy("this")
    private void reverse(int stack) {
        Segment ticket = tops[stack];
        tops[stack] = null;
        while (ticket != null) {
            Segment below = ticket.next;
            ticket.next = tops[stack];
            tops[stack] = ticket;
            ticket = below;
        }
    }

    @GuardedBy("this")
    private Segment ticketOf(Segment segment) {
        return Objects.requireNonNull(tickets.find(segment.start));
    }

    private int stackOf(long size) {
        return (int) (size >>> quantumShift) - 1;
    }
}
