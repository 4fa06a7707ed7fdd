package io.umem.slab.monitor;

import java.util.List;

/** Says what each part of the heap is used for. */
@FunctionalInterface
public interface HeapMap {
    /** Returns the heap's extents in address order. They do not overlap, but there may be gaps between them. */
    List<Extent> extents();

    /** What an extent holds. */
    enum Use {
        SLAB,
        LARGE,
        FREE
    }

    /** One slab, large block or free range; {@code cache} names a slab's cache and is ignored for the others. */
    record Extent(long address, long size, Use use, String cache, long usedBytes, long committedBytes) {}
}
