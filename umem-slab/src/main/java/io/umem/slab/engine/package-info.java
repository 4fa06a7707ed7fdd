/**
 * The allocator proper: it joins the layers below into caches, and offers them through the API.
 *
 * <p>A {@link io.umem.slab.engine.Cache} is all the blocks of one size and purpose, wherever they are. A
 * <em>family</em> is the caches and large blocks that one call can free: {@code Umem.free} has one, each malloc has
 * one, and an object cache is a family by itself. The {@link io.umem.slab.engine.Engine} holds what they share.
 *
 * <p>No counter is kept of what callers hold. It follows, for each cache, from
 *
 * <pre>
 * in use = taken from slabs - in the depot - in bins - with a reaper's destructor
 * </pre>
 *
 * Reapers move blocks between those places only under one lock, the <em>ledger</em>, which is also held to add them
 * up. So the sum is exact when no caller is allocating, even during maintenance.
 */
package io.umem.slab.engine;
