/**
 * Memory with a lifetime: {@link io.umem.Block} and the three kinds of {@link java.lang.foreign.Arena}. Everything here
 * is a client of the {@link io.umem.Umem} interface, so limits, statistics and debugging cover it as they cover {@code
 * alloc}. Each segment is a block of its own, except that a <em>packed</em> arena, the confined arena of an allocator
 * that does no debugging, carves its small segments from a few larger blocks.
 *
 * <p>Only the JDK can make a scope that segments check. So each of our arenas wraps a JDK arena that allocates nothing
 * and lends its scope to our segments, and keeps a list of its blocks. Closing ends the JDK's scope first
 * and frees the blocks second: if the JDK refuses, because the thread is wrong or a native call holds a segment,
 * nothing is freed, and once it agrees no thread can reach the memory. If an error cuts the freeing short, the next
 * close finishes it. An automatic arena's blocks are freed when its
 * scope, which every segment refers to, becomes unreachable.
 *
 * <p>A block has no scope. That is why closing one needs no handshake with other threads, and why every JDK class
 * accepts its buffers.
 *
 * <p>The only lock is the monitor of a list that threads share. The allocator is never called under it.
 */
package io.umem.slab.scope;
