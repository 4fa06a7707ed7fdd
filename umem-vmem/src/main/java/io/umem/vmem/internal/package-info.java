/**
 * The machinery of vmem. It is exported to the engine alone, and may change in any release.
 *
 * <p>A {@link io.umem.vmem.internal.SegmentMap} holds <em>spans</em>, the ranges it was given. Each is tiled by
 * <em>segments</em>, free or allocated, which are linked in address order: these are the boundary tags, kept outside the
 * resource because it need not be memory. An allocated segment is also in a hash table, and a free one on the list for
 * its power of two. Two ordered indexes over the free segments, by size and by address, are brought up to date only
 * when a fit asks one of them, so instant fit does not pay for them. The map has no lock.
 *
 * <p>Always: no two neighbours in a span are both free; the spans' sizes add up to {@code totalSize} and the allocated
 * segments' to {@code allocatedSize}; and no span ends past {@code Long.MAX_VALUE}, so a start plus a size never
 * overflows. Each operation gets the Java objects it needs before it changes anything, and a free needs none.
 *
 * <p>The public arena, {@code VmemArena}, puts a lock around a map. Its quantum caches are split into stripes, each with
 * a lock of its own. The lock order is the arena's, then the stripes' by rising index. No lock is held while the source
 * is called, so a child arena never holds its own lock and its parent's together.
 */
package io.umem.vmem.internal;
