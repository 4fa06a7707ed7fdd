package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;
import io.umem.vmem.internal.Segment;
import org.jspecify.annotations.Nullable;

/** Sizes, colours, makes and destroys the slabs of every cache of one allocator. */
public final class SlabFactory {
    private static final long CACHE_LINE = 64;

    private final Heap heap;
    private final PageMap pageMap;
    private final TagStore tagStore;

    /** Large slabs need less metadata, and pin little if their pages can be purged one by one. */
    private final long largestSlab;

    private volatile @Nullable SlabListener listener;

    public SlabFactory(Heap heap, PageMap pageMap, TagStore tagStore) {
        this.heap = heap;
        this.pageMap = pageMap;
        this.tagStore = tagStore;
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

    /** Makes the {@code ordinal}th slab of a cache that now has {@code cacheBytes}, or returns null. */
    @Nullable
    Slab create(SlabLayer layer, long cacheBytes, long ordinal) {
        BlockShape shape = layer.shape();
        if (shape.size() > heap.maxSize() || shape.minPerSlab() > (1L << 42) / shape.size()) {
            return null;
        }
        long least = Heap.roundUp(shape.size() * shape.minPerSlab(), heap.quantum());
        long preferred = preferredSize(shape.size(), least, cacheBytes);
        Segment segment = heap.allocate(preferred, 1, layer);
        if (segment == null && least < preferred) {
            segment = heap.allocate(least, 1, layer);
        }
        if (segment == null) {
            return null;
        }
        Segment tags = null;
        Slab slab = null;
        try {
            long count = segment.size() / shape.size();
            if (count > Integer.MAX_VALUE - 64) {
                return null;
            }
            if (shape.isTagged() && (tags = tagStore.allocate(count)) == null) {
                return null;
            }
            Slab made = new Slab(layer, segment, colour(shape, segment.size(), ordinal), (int) count, tags);
            pageMap.add(made);
            slab = made;
        } finally {
            if (slab == null) {
                release(segment, tags, 0);
            }
        }
        tell(true, slab);
        return slab;
    }

    void destroy(Slab slab) {
        tell(false, slab);
        pageMap.remove(slab);
        release(slab.segment, slab.tags, slab.segment.size());
    }

    /** A cache's slabs grow with it, and then a little more if that leaves under 1/16 unused. */
    private long preferredSize(long blockSize, long least, long cacheBytes) {
        long size = Math.max(least, Heap.roundUp(Math.min(cacheBytes / 2, largestSlab), heap.quantum()));
        long best = size;
        for (; best % blockSize > best / 16 && size <= 2 * largestSlab; size += heap.quantum()) {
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

    private void release(Segment segment, @Nullable Segment tags, long blockStarts) {
        if (tags != null) {
            tagStore.free(tags);
        }
        heap.free(segment, blockStarts);
    }

    private void tell(boolean created, Slab slab) {
        SlabListener current = listener;
        if (current != null) {
            try {
                current.onSlab(created, slab.layer().shape().name(), slab.segment.start(), slab.segment.size());
            } catch (OutOfMemoryError e) {
                // A line missing from a log is better than a slab half made.
            }
        }
    }
}
