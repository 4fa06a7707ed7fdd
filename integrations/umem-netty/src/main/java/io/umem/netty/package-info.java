/**
 * Netty's buffers in umem's memory; {@link io.umem.netty.UmemByteBufAllocator} is the way in.
 *
 * <p>A direct buffer is one block of exactly its capacity, freed by its last {@code release()}. There is no pool here,
 * since umem's caches are the pool, and no buffer object is recycled, so a stale reference always meets a reference
 * count of zero and never somebody else's data. Bytes are reached through a {@code MemorySegment}, which needs no
 * {@code sun.misc.Unsafe}; native transports get the block's address. Slices, duplicates, composites and leak detection
 * are Netty's own, layered on top. Nothing here takes a lock.
 */
package io.umem.netty;
