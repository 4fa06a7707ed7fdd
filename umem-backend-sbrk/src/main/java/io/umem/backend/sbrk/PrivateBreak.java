package io.umem.backend.sbrk;

import static io.umem.internal.os.VirtualMemory.REFUSED;

import io.umem.internal.Pages;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.VirtualMemory;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A break in a range that is reserved on first use. The range is several times {@code max_memory}, because holes and
 * purged pages take addresses but no memory. A heap that outgrows it, or that got less because addresses are short, goes
 * on in a further range with a break of its own.
 */
final class PrivateBreak implements Break {
    private static final long HEADROOM = 4;
    private static final long LEAST_RANGE = 1L << 30;
    private static final long LARGEST_RANGE = 1L << 44;

    /** A reserved range. One more page is reserved above the limit, so holes in adjacent ranges never coalesce. */
    private static final class Reservation {
        final long base;
        final long limit;
        final boolean aheadOfNeed;
        long top;

        Reservation(long base, long size, boolean aheadOfNeed) {
            this.base = base;
            this.limit = base + size;
            this.aheadOfNeed = aheadOfNeed;
            this.top = base;
        }
    }

    static {
        var _ = Reservation.class; // Loads it now, and not later under one of the allocator's locks.
    }

    private final AddressSpace space;
    private final VirtualMemory memory;
    private final long preferredSize;
    private final List<Reservation> ranges = new ArrayList<>();

    PrivateBreak(AddressSpace space, long maxMemory) {
        this.space = space;
        this.memory = space.memory();
        this.preferredSize = Math.max(LEAST_RANGE, Math.min(maxMemory, LARGEST_RANGE / HEADROOM) * HEADROOM);
    }

    @Override
    public long raise(long size, long alignment) {
        Reservation range = rangeWithRoom(size, alignment);
        if (range == null) {
            return REFUSED;
        }
        long start = range.top;
        long end = Pages.roundUp(start, alignment) + size;
        if (!memory.protect(start, end - start, true)) {
            dropIfSpare(range);
            return REFUSED;
        }
        range.top = end;
        return start;
    }

    @Override
    public boolean lower(long start, long end) {
        // No iterator, so that this works with the Java heap full.
        for (int i = 0; i < ranges.size(); i++) {
            Reservation range = ranges.get(i);
            if (range.top == end && range.base <= start) {
                if (!memory.decommit(start, end - start)) {
                    return false;
                }
                range.top = start;
                dropIfSpare(range);
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        for (int i = ranges.size() - 1; i >= 0; i--) {
            drop(ranges.get(i));
        }
    }

    private @Nullable Reservation rangeWithRoom(long need, long alignment) {
        for (Reservation range : ranges) {
            if (need <= range.limit - Pages.roundUp(range.top, alignment)) {
                return range;
            }
        }
        for (long ahead = Math.min(preferredSize, space.share()); ; ahead /= 2) {
            long size = Math.max(need, Pages.roundDown(ahead, alignment));
            long base = space.map(size + memory.pageSize(), alignment, false);
            if (base != REFUSED) {
                ranges.add(new Reservation(base, size, size > need));
                return ranges.getLast();
            }
            if (size == need) {
                return null;
            }
        }
    }

    /** An empty range is kept only if it is the whole heap, and is within our share of the addresses. */
    private void dropIfSpare(Reservation range) {
        if (range.top == range.base && (ranges.size() > 1 || !range.aheadOfNeed)) {
            drop(range);
        }
    }

    /** Forgets the range first, so that no failure can leave us with addresses that others may have mapped since. */
    private void drop(Reservation range) {
        ranges.remove(range);
        if (!space.unmap(range.base, range.limit - range.base + memory.pageSize())) {
            ranges.add(range);
        }
    }
}
