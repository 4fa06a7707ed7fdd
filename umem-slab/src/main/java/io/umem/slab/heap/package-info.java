/**
 * The heap: address space from the backend, and the one policy for when its pages come, stay and go.
 *
 * <p>The backend supplies <em>spans</em>. A vmem segment map carves them into <em>segments</em>, each a slab or a large
 * block, in multiples of a <em>quantum</em> of 16 KiB or one page, whichever is larger. Address space is free. What
 * counts against {@code max_memory} is each page that is <em>committed</em>, which means that it may be resident.
 *
 * <pre>
 * committedBytes = committed pages * page size + the state bytes of slabs &lt;= max_memory
 * reservedBytes  = the sizes of the spans
 * </pre>
 *
 * <p><b>Pages come</b> just before a block on them is handed out ({@code PageAccount}). Once the heap has 16 MiB, a
 * span with few gaps is given huge pages, and is then committed a huge page at a time. The advice covers a whole span,
 * so the kernel's mappings stay as few as the spans. A span goes without huge pages near the limit, and while it holds
 * a large zeroed or remapped block, which may be barely used. A block whose alignment leaves wide gaps starts none.
 * A span that has lost them to a purge gets them back at a tick, once it has few gaps and the heap little waste.
 * Slabs that get no huge pages are faulted in with one call.
 *
 * <p><b>Pages stay</b> committed when their segment is freed, whatever its size, so that reuse costs no fault.
 * Fresh addresses are used only when no freed ones fit ({@code Frontier}).
 *
 * <p><b>Pages go</b> when they are <em>purged</em> ({@link io.umem.slab.heap.Trimmer}), in one of five ways:
 *
 * <ul>
 *   <li>a tick purges those that no one has wanted since the tick before;
 *   <li>{@code reap()}, {@code close()} and an allocation that meets the limit purge them all, and before that
 *       allocation is refused, also those between a large block and the end of its segment;
 *   <li>when the heap has to grow although much of it is free, as much is purged as it grew by;
 *   <li>when it grows although a third of it lies free around surviving blocks, those pages go at once;
 *   <li>where there are no ticks, a free that leaves over 64 MiB of free pages purges them.
 * </ul>
 *
 * Before part of a huge page is purged, its span is advised against them, so that the kernel does not fill it up again.
 * The gaps between live blocks are many and small, so they go in batches ({@link io.umem.slab.heap.Purge}).
 *
 * <p>The heap's lock guards the segments and the account. Spans are acquired, and pages purged, moved and released,
 * with that lock free.
 */
package io.umem.slab.heap;
