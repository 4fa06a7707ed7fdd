package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.NativeMemory;
import io.umem.vmem.internal.Segment;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One family's blocks that are too large, or too strictly aligned, for a size class. Each is a segment of the heap,
 * owned by this object and {@linkplain LargeTag tagged} with the size that was asked for, so every free of one is checked exactly.
 */
@SuppressWarnings("GuardedBy") // the check cannot see that Heap's "this" is our "heap"
public final class LargeBlocks {
    /** Stands for the size where the caller does not know it. */
    public static final long ANY_SIZE = -1;

    private final Heap heap;
    private final String name;
    private final AtomicLong failures = new AtomicLong();

    @GuardedBy("heap")
    private long blocks;

    @GuardedBy("heap")
    private long bytes;

    @GuardedBy("heap")
    private long allocations;

    /** A snapshot of the counters; {@code bytes} is in whole pages. */
    public record Figures(long blocks, long bytes, long allocations, long failures) {}

    /** A live large block, with the size that was asked for. */
    public record Found(LargeBlocks family, long address, long size) {}

    public LargeBlocks(Heap heap, String name) {
        this.heap = heap;
        this.name = name;
    }

    /** Returns the large block, of any family, on whose pages {@code address} lies. */
    public static @Nullable Found find(Heap heap, long address) {
        synchronized (heap) {
            Segment segment = heap.segments().containing(address);
            return segment != null
                            && segment.owner() instanceof LargeBlocks family
                            && address < segment.start() + family.held(segment)
                    ? new Found(family, segment.start(), LargeTag.size(segment))
                    : null;
        }
    }

    /** Readies an allocated segment for a trim, and returns where the part ends that must not be purged. */
    static long coolDown(Segment segment) {
        if (!(segment.owner() instanceof LargeBlocks)) {
            return segment.start() + segment.size();
        }
        LargeTag.setWarm(segment, false);
        return segment.start() + LargeTag.size(segment);
    }

    /** Returns the bytes that a segment of this family holds for a caller: none if it is a spare. */
    public long held(Segment segment) {
        return rounded(LargeTag.size(segment));
    }

    /** Returns whether the pages of a segment of this family that are taken to be committed are. */
    public boolean hasItsPages(Segment segment) {
        long size = LargeTag.isWarm(segment) ? segment.size() : held(segment);
        return heap.isCommitted(segment, segment.start(), segment.start() + size);
    }

    public String name() {
        return name;
    }

    /** Returns the bytes that a block of {@code size} holds. */
    public long rounded(long size) {
        return Heap.roundUp(size, heap.pageSize());
    }

    /** Returns the address of a new block, or 0. */
    public long allocate(long size, long alignment, boolean zeroed) {
        Headroom.ensure();
        long address = reuse(size, alignment);
        if (address == 0) {
            return carve(size, alignment, zeroed);
        }
        if (zeroed) {
            NativeMemory.zero(address, rounded(size));
        }
        return address;
    }

    private long reuse(long size, long alignment) {
        synchronized (heap) {
            Segment segment = heap.reuse(size, alignment);
            if (segment == null) {
                return 0;
            }
            if (segment.owner() != this) { // a load is cheaper than the collector's write barrier
                segment.setOwner(this);
            }
            LargeTag.setSize(segment, size);
            count(size);
            return segment.start();
        }
    }

    /** Zeroing leaves alone the pages that are known to be zero. */
    private long carve(long size, long alignment, boolean zeroed) {
        long address;
        long dirtyFrom;
        long dirtyTo;
        synchronized (heap) {
            if (size > heap.maxSize()) {
                return 0;
            }
            Segment segment = heap.allocate(heap.extentFor(size), alignment, this);
            if (segment == null) {
                return 0;
            }
            LargeTag.setSize(segment, size);
            address = segment.start();
            dirtyFrom = address;
            dirtyTo = address + rounded(size);
            if (zeroed && heap.freshPagesAreZero()) {
                HeapSpan span = HeapSpan.of(segment);
                int end = span.pageAtOrAbove(dirtyTo);
                int first = span.committed.next(true, span.pageAtOrBelow(address), end);
                dirtyFrom = span.addressOf(first);
                dirtyTo = span.addressOf(span.committed.end(first, end));
            }
            boolean committed = false;
            try {
                committed = heap.commit(segment, address, address + size);
            } finally {
                if (!committed) {
                    heap.free(segment, 0);
                }
            }
            if (!committed) {
                return 0;
            }
            count(size);
        }
        if (zeroed) {
            NativeMemory.zero(dirtyFrom, dirtyTo - dirtyFrom);
        }
        return address;
    }

    /** Frees a block, or returns false if this family has none of that size at that address. */
    public boolean free(long address, long size) {
        Headroom.ensure();
        synchronized (heap) {
            Segment segment = own(address);
            if (segment == null || (size != ANY_SIZE && size != LargeTag.size(segment))) {
                return false;
            }
            blocks--;
            bytes -= held(segment);
            heap.recycle(segment);
            return true;
        }
    }

    /** Returns the bytes that the block at {@code address} holds, or 0 if this family has none there. */
    public long usableSize(long address) {
        synchronized (heap) {
            Segment segment = own(address);
            return segment == null ? 0 : held(segment);
        }
    }

    /** Shrinks a block, or grows it into the free space after it, and returns whether it could. */
    public boolean resize(long address, long size) {
        Headroom.ensure();
        synchronized (heap) {
            Segment segment = own(address);
            if (segment == null || size > heap.maxSize()) {
                return false;
            }
            long oldSize = LargeTag.size(segment);
            long oldExtent = segment.size();
            long needed = Heap.roundUp(size, heap.quantum());
            long extent = needed <= oldExtent && oldExtent <= heap.extentFor(size) ? oldExtent : needed;
            if (extent != oldExtent && !heap.segments().resize(segment, extent)) {
                return false;
            }
            LargeTag.setWarm(segment, false);
            HeapSpan.of(segment).mayHaveSpare = true;
            if (size > oldSize && !heap.commit(segment, address + oldSize, address + size)) {
                heap.segments().resize(segment, oldExtent);
                return false;
            }
            LargeTag.setSize(segment, size);
            bytes += rounded(size) - rounded(oldSize);
            return true;
        }
    }

    public void countFailure() {
        failures.incrementAndGet();
    }

    public Figures figures() {
        synchronized (heap) {
            return new Figures(blocks, bytes, allocations, failures.get());
        }
    }

    private void count(long size) {
        blocks++;
        bytes += rounded(size);
        allocations++;
    }

    private @Nullable Segment own(long address) {
        Segment segment = heap.segments().find(address);
        return segment != null && segment.owner() == this && LargeTag.size(segment) != 0 ? segment : null;
    }
}
