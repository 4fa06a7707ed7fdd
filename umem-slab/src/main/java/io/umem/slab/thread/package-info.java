/**
 * Thread caches: the hit path, with no lock, no atomic and no {@code ThreadLocal}.
 *
 * <p>A thread has a <em>bin</em>, a stack of free blocks, for each cache that it uses. They lie together in one
 * array, its <em>area</em>, whose layout is in {@link io.umem.slab.thread.Bins}. The thread finds its area by its ID in
 * the {@link io.umem.slab.thread.ThreadTable}. On a miss, the {@link io.umem.slab.thread.ThreadCache} trades a magazine
 * with the cache's {@link io.umem.slab.thread.Supply} and lets the bin grow. The <em>capacities</em> of the bins are
 * what is held to the budget, so a hit counts no bytes.
 *
 * <p>Every platform thread gets a cache of its own, and so does a virtual thread that allocates, from a bounded set.
 * Any other thread borrows a <em>stripe</em> for one call: a cache like the rest, but used under its lock. There are
 * only as many stripes as have been in use at once.
 *
 * <p>Another thread can take bins away from a live owner, to close the allocator, to meet the limit or because they are
 * idle. {@link io.umem.slab.thread.Pause} tells how that is safe although the owner takes no lock.
 *
 * <p>Everything off the hit path holds the thread cache's lock. The lock of the {@code Owners} comes before it in the
 * lock order, and the depot and the slabs come after.
 */
package io.umem.slab.thread;
