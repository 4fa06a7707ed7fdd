/**
 * The heap's tenants, slabs and large blocks, and the page map that leads to them.
 *
 * <p>A {@link io.umem.slab.slabs.Slab} is a segment of the heap cut into blocks of one size. Each cache has a {@link
 * io.umem.slab.slabs.SlabLayer}, which moves blocks in and out of its slabs in batches. To a slab a block is
 * <em>taken</em> whether a caller holds it or it lies free in a depot or a bin. No record is kept in the blocks
 * themselves. A slab has a bitmap, so a stray write cannot corrupt it, a free block keeps its contents, and the pages
 * under free blocks can be purged.
 *
 * <p>A cache that is <em>exact</em>, as those of malloc and {@code lite} are, also has a <em>state byte</em> for each
 * block, which says whether a caller holds it. Bytes, unlike bits, can be written by many threads with no atomic. They
 * make the check of a free certain, unless it races with another free of the same block.
 *
 * <p>A {@link io.umem.slab.slabs.LargeBlock} is a segment by itself.
 *
 * <p>The lock of a slab layer or of a family's large blocks comes before the page map's, the record memory's and the
 * heap's.
 */
package io.umem.slab.slabs;
