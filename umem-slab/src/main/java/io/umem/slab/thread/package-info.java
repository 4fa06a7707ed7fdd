/**
 * Thread caches: the hit path, with no lock, no atomic and no {@code ThreadLocal}.
 *
 * <p>Each platform thread has one {@code long[]}, laid out by {@link io.umem.slab.thread.Bins}, with a <em>bin</em>, a
 * stack of free blocks, for each cache that it uses. It finds the array in a table that the allocator owns, by its
 * thread ID. On a miss, its {@link io.umem.slab.thread.ThreadCache} refills or flushes the bin in a batch and lets it
 * grow. The <em>capacities</em> of the bins are what is held to {@code perthread_cache}, so a hit counts no bytes.
 *
 * <p>Another thread can take a cache away from a live owner, to close the allocator, to meet the limit or because the
 * owner is idle. {@link io.umem.slab.thread.Pause} tells how that is safe although the owner takes no lock.
 *
 * <p>Everything off the hit path holds that cache's lock, which only a pause ever contends for. The registry's monitor
 * comes before it in the lock order; stripes and slabs come after.
 */
package io.umem.slab.thread;
