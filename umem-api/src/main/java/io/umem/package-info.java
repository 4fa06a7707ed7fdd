/**
 * Off-heap memory from slabs, magazines and vmem arenas. Start at {@link io.umem.Umem}.
 *
 * <p>There are three ways to hold memory. A bare <em>address</em> is the fastest, and is freed with its size, as in C.
 * A {@link io.umem.Block} or an {@link java.lang.foreign.Arena} is zeroed and closed like any Java resource. An {@link
 * io.umem.ObjectCache} hands out buffers of one size that keep their constructed state between uses.
 *
 * <p>The interfaces here that describe the allocator are implemented by umem alone, and may gain methods. Callers
 * implement only the callbacks, and the types of {@link io.umem.spi}.
 */
package io.umem;
