/**
 * Magazines: stacks of free blocks, between the thread caches and the slabs.
 *
 * <p>A {@link io.umem.slab.magazine.Magazine} is a {@code long[]} of addresses, called <em>rounds</em>. For each cache,
 * each <em>stripe</em> (there is one for each CPU) has a loaded magazine and the previous one, so that it can serve a
 * whole magazine's worth either way before it has to trade with the cache's {@link io.umem.slab.magazine.Depot}. Thread
 * caches move rounds in and out in batches; virtual threads, which have no cache, one at a time. A stripe
 * that has a single user can also {@linkplain io.umem.slab.magazine.Loan lend} it a magazine to work with no lock.
 *
 * <p>The depot notes the fewest full magazines that it held in each interval. That many were not needed, and are
 * <em>condemned</em>: set aside for the reaper to take back to the slabs.
 *
 * <p>Each pair has a lock, "the stripe's", under which the depot's may be taken. The layer's monitor comes before both.
 */
package io.umem.slab.magazine;
