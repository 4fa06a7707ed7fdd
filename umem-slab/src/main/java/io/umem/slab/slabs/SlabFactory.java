package io.umem.slab.slabs;

import io.umem.internal.Carrier;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.StateBytes;
import io.umem.slab.sync.FirstUse;
import io.umem.vmem.internal.Segment;
import org.jspecify.annotations.Nullable;

/** Sizes, colours, makes and destroys the slabs of every cache of one allocator. */
public final class SlabFactory {
    private static final long CACHE_LINE = 64;

    private final Heap heap;
    private final PageMap pageMap;
    private final StateBytes stateBytes;

    /** Large slabs need fewer records, and pin little if their pages can be purged one by one. */
    private final long largestSlab;

    private volatile @Nullable SlabListener listener;

    static {
        FirstUse.load(BlockShape.class, SlabLayer.class, SlabList.class);
    }

    public SlabFactory(Heap heap, PageMap pageMap, StateBytes stateBytes) {
        this.heap = heap;
        this.pageMap = pageMap;
        this.stateBytes = stateBytes;
        largestSlab = heap.isLazy() ? 256 << 10 : 64 << 10;
    }

    public void setListener(SlabListener listener) {
        this.listener = listener;
    }

    Heap heap() {
        return heap;
    }

    PageMap pageMap() {
        return pageMap;
    }

    /** Makes the {@code ordinal}th slab of a cache that now has {@code cacheBytes}, with its first block committed. */
    @Nullable
    Slab create(SlabLayer layer, long cacheBytes, long ordinal) {
        BlockShape shape = layer.shape();
        if (!heap.couldServe(shape.size(), 1) || shape.minPerSlab() > (1L << 42) / shape.size()) {
            return null;
        }
        long least = Heap.roundUp(shape.size() * shape.minPerSlab(), heap.quantum());
        long preferred = preferredSize(shape.size(), least, cacheBytes);
        Segment segment = heap.allocate(preferred, 1);
        if (segment == null && least < preferred) {
            segment = heap.allocate(least, 1);
        }
        if (segment == null) {
            return null;
        }
        Segment states = null;
        Slab slab = null;
        boolean ready = false;
        try {
            long count = segment.size() / shape.size();
            long colour = colour(shape, segment.size(), ordinal);
            long committed = count > Integer.MAX_VALUE - 64 ? 0 : commit(segment, colour, shape.size(), cacheBytes);
            if (committed == 0 || (shape.exact() && (states = stateBytes.allocate(count)) == null)) {
                return null;
            }
            slab = new Slab(layer, segment, colour, (int) count, committed, states);
            pageMap.add(slab);
            segment.setOwner(slab);
            ready = true;
        } finally {
            if (!ready) {
                release(slab, segment, states, 0);
            }
        }
        notifyListener(true, slab);
        return slab;
    }

    void destroy(Slab slab) {
        notifyListener(false, slab);
        release(slab, slab.segment, slab.stateBytes, slab.segment.size());
    }

    /** A cache that is already large commits a whole slab in one step. Returns the bytes from its start, or 0. */
    private long commit(Segment segment, long colour, long blockSize, long cacheBytes) {
        long size = segment.size();
        boolean whole = size <= cacheBytes / 4
                && (blockSize <= heap.pageSize()
                        ? heap.contents().commitDense(segment, size)
                        : size <= 4 * largestSlab && heap.commit(segment, segment.start(), segment.start() + size));
        long first = segment.start() + colour;
        return whole ? size : heap.commit(segment, first, first + blockSize) ? colour + blockSize : 0;
    }

    /** A cache's slabs grow with it, and then a little more if that leaves less of each unused. */
    private long preferredSize(long blockSize, long least, long cacheBytes) {
        long size = Math.max(least, Heap.roundUp(Math.min(cacheBytes / 2, largestSlab), heap.quantum()));
        int tolerance = heap.isLazy() && size >= largestSlab ? 256 : 16;
        long best = size;
        for (; best % blockSize > best / tolerance && size <= 2 * largestSlab; size += heap.quantum()) {
            if (size % blockSize * best < best % blockSize * size) {
                best = size;
            }
        }
        return best;
    }

    /** Spreads the unused bytes before and after the blocks, so that slabs do not all meet in the same cache sets. */
    private static long colour(BlockShape shape, long slabSize, long ordinal) {
        long unused = slabSize % shape.size();
        long step = unused >= CACHE_LINE ? Math.max(CACHE_LINE, shape.alignment()) : shape.alignment();
        return (ordinal + shape.key()) % (unused / step + 1) * step;
    }

    private void release(@Nullable Slab slab, Segment segment, @Nullable Segment states, long blockStarts) {
        if (slab != null) {
            pageMap.remove(slab);
        }
        if (states != null) {
            stateBytes.free(states);
        }
        heap.free(segment, blockStarts, 0);
    }

    private void notifyListener(boolean created, Slab slab) {
        SlabListener current = listener;
        if (current != null) {
            try {
                Carrier.pinned(() -> {
                    current.onSlab(created, slab.layer().shape().name(), slab.start(), slab.segment.size());
                    return slab;
                });
            } catch (VirtualMachineError e) {
                // A line missing from a log is better than a slab half made.
            }
        }
    }
}
