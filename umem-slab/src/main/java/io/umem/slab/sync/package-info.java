/**
 * What makes the engine's slow paths safe to run on any thread, at any depth of its stack.
 *
 * <p>{@link io.umem.slab.sync.Mutex} is the engine's one kind of lock, and a virtual thread never gives up its carrier
 * to wait for it. {@link io.umem.internal.Headroom} makes a stack overflow come before a slow path changes anything,
 * and {@link io.umem.slab.sync.FirstUse} does as much for a full Java heap.
 */
package io.umem.slab.sync;
