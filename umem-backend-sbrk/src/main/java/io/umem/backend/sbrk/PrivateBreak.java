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
    private static final class Range {
        final long base;
        final long limit;
        final boolean aheadOfNeed;
        long top;

        Range(long base, long size, boolean aheadOfNeed) {
            this.base = base;
            this.limit = base + size;
            this.aheadOfNeed = aheadOfNeed;
            this.top = base;
        }
    }

    private final AddressSpace space;
    private final VirtualMemory memory;
    private final long preferredSize;
    private final List<Range> ranges = new ArrayList<>();

    PrivateBreak(AddressSpace space, long maxMemory) {
        this.space = space;
        this.memory = space.memory();
        this.preferredSize = Math.max(LEAST_RANGE, Math.min(maxMemory, LARGEST_RANGE / HEADROOM) * HEADROOM);
    }

    /** Every call has the same alignment, and sizes are multiples of it, so the break stays aligned. */
    @Override
    public long raise(long size, long alignment) {
        Range range = rangeWithRoom(size, alignment);
        if (range == null) {
            return REFUSED;
        }
        long address = range.top;
        if (!memory.protect(address, size, true)) {
            dropIfSpare(range);
            return REFUSED;
        }
        range.top += size;
        return address;
    }

    @Override
    public boolean lower(long start, long end) {
        for (Range range : ranges) {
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
        ranges.removeIf(this::unmap);
    }

    private @Nullable Range rangeWithRoom(long need, long alignment) {
        for (Range range : ranges) {
            if (need <= range.limit - range.top) {
                return range;
            }
        }
        for (long ahead = Math.min(preferredSize, space.share()); ; ahead /= 2) {
            long size = Math.max(need, Pages.roundDown(ahead, alignment));
            long base = space.map(size + memory.pageSize(), alignment, false);
            if (base != REFUSED) {
                ranges.add(new Range(base, size, size > need));
                return ranges.getLast();
            }
            if (size == need) {
                return null;
            }
        }
    }

    /** An empty range is kept only if it is the whole heap, and is within our share of the addresses. */
    private void dropIfSpare(Range range) {
        if (range.top == range.base && (ranges.size() > 1 || !range.aheadOfNeed) && unmap(range)) {
            ranges.remove(range);
        }
    }

    private boolean unmap(Range range) {
        return space.unmap(range.base, range.limit - range.base + memory.pageSize());
    }
}
