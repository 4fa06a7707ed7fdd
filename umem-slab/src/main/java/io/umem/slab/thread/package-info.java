/**
 * Thread caches: the hit path, with no lock, no atomic and no {@code ThreadLocal}.
 *
 * <p>A platform thread has a <em>bin</em>, a stack of free blocks, for each cache that it uses. They lie together in one
 * <em>area</em> of native memory, laid out by {@link io.umem.slab.thread.Bins}, which the thread finds by its ID in the
 * {@link io.umem.slab.thread.ThreadTable}. The area is not a Java array because the bounds checks cost a fifth of the
 * hit path. On a miss, the {@link io.umem.slab.thread.ThreadCache} refills or flushes the bin in a batch and lets it
 * grow. The <em>capacities</em> of the bins are what is held to {@code perthread_cache}, so a hit counts no bytes.
 *
 * <p>A thread that is the only one to use a cache on its stripe gains nothing from the stripe's lock. If it has run out
 * of bytes of its own, the stripe <em>lends</em> it a magazine, which takes the place of the bin and is worked like one.
 * Those blocks count as the stripe's, which recalls them as soon as another thread comes for that cache.
 *
 * <p>Another thread can take bins away from a live owner, to close the allocator, to meet the limit or because they are
 * idle. {@link io.umem.slab.thread.Pause} tells how that is safe although the owner takes no lock.
 *
 * <p>Everything off the hit path holds the thread cache's lock, which only a pause ever contends for. The registry's
 * monitor comes before it in the lock order; stripes and slabs come after.
 */
package io.umem.slab.thread;
