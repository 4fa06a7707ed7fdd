/**
 * Slabs: segments of the heap cut into blocks of one size.
 *
 * <p>Each cache has a {@link io.umem.slab.slabs.SlabLayer}, which moves blocks in and out of its slabs in batches. To a
 * slab a block is <em>taken</em> whether a caller holds it or it lies free in a magazine or a thread cache. No record is
 * kept in the blocks themselves: a {@link io.umem.slab.slabs.Slab} has a bitmap, so a stray write cannot corrupt it, a
 * free block keeps its contents, and the pages under free blocks can be purged.
 *
 * <p>The {@link io.umem.slab.slabs.PageMap} leads from an address to its slab. A <em>tagged</em> cache also has a byte
 * for each block that says whether a caller holds it, which makes the check of a free exact, unless it races with
 * another free of the same block.
 *
 * <p>A slab layer's monitor guards its slabs. Under it may be taken the page map's or the tag store's, then the heap's.
 */
package io.umem.slab.slabs;
