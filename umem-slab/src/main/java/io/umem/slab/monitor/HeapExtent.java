package io.umem.slab.monitor;

/**
 * One slab, large block or free range. A heap's extents do not overlap, but there may be gaps between them.
 *
 * @param cache names a slab's cache, and is ignored for the others
 */
public record HeapExtent(long address, long size, Use use, String cache, long usedBytes, long committedBytes) {
    /** What an extent holds. */
    public enum Use {
        SLAB,
        LARGE,
        FREE
    }
}
