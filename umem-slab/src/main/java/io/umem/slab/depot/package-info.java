/**
 * The depot: each cache's free blocks that no thread has, between the bins and the slabs.
 *
 * <p>Bins trade with it a <em>magazine</em> at a time, which is a batch of up to a few hundred addresses. That is how
 * blocks get from a thread that frees to one that allocates with no look at a slab, and where an object cache keeps
 * buffers in their constructed state. The depot notes the fewest blocks that it held in each interval. That many were
 * not needed, and the next tick <em>condemns</em> them: it sets them aside to go back to the slabs.
 */
package io.umem.slab.depot;
