/**
 * An allocator of off-heap memory, which is memory that the garbage collector does not manage. Start at {@link
 * io.umem.Umem}.
 *
 * <p>A <em>block</em> is one piece of memory that you allocate and later free. The safest way to hold blocks is an
 * {@link java.lang.foreign.Arena}, whose segments throw once it is closed. A {@link io.umem.Block} is a single block
 * that any thread may close. A bare <em>address</em> is the fastest way, and is freed together with its size. An {@link
 * io.umem.ObjectCache} hands out blocks of one size that keep their contents between uses.
 *
 * <p>A request of up to 128 KiB is rounded up to one of a fixed list of <em>size classes</em>. A <em>cache</em> is all
 * the blocks of one size class or object cache. A block over 128 KiB is <em>large</em>, and has whole pages of its own.
 * Memory is <em>committed</em> if it may take up RAM, and that is what an allocator's limit applies to.
 *
 * <p>The interfaces here that describe the allocator are implemented by umem alone, and may gain methods. Callers
 * implement only the callbacks, and the types of {@link io.umem.spi}.
 */
package io.umem;
