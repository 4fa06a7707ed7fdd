/**
 * C's malloc family on a umem allocator. Start at {@link io.umem.malloc.Malloc}.
 *
 * <p>A <em>family</em> is the blocks of one {@code Malloc}. The engine keeps them, in caches of their own, and finds a
 * block's size and state from its address, so no block has a header. This package adds what C asks for on top: unsigned
 * sizes, {@code errno}, {@code realloc}, tuning and function pointers. As in System V's libmalloc, a block below {@code
 * M_MXFAST} is <em>small</em>, a slab of small blocks is a <em>holding block</em>, and every other block is
 * <em>ordinary</em>.
 *
 * <p>Allocating and freeing take no lock here, except under {@code M_KEEP}. The lock order is: the tuning lock, the
 * lock of the kept blocks, the engine's locks. Neither of the first two is held while the engine allocates, which may
 * run callbacks.
 */
package io.umem.malloc;
