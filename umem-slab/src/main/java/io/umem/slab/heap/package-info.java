/**
 * The heap arena: address space from the backend, and the account of which pages may be resident.
 *
 * <p>The backend supplies <em>spans</em>. A vmem segment map carves them into <em>segments</em>, each a slab or a large
 * block, in multiples of a <em>quantum</em> of 16 KiB or one page, whichever is larger. Holding address space is free;
 * what counts against {@code max_memory} is each page that has been <em>committed</em>, which happens just before a
 * block on it is first handed out. A freed page stays committed, so that reuse costs no fault, until it is
 * <em>purged</em>: by a trim, or at once when a commit would otherwise pass the limit.
 *
 * <p>A freed large block of up to 8 MiB stays whole, as a <em>spare</em>, for the next of about its size, which
 * commits all of it. Spares are joined to their neighbours by any trim, and before the heap would grow for a slab.
 *
 * <pre>
 * committedBytes = committed pages * page size + bytes charged from outside &lt;= max_memory
 * reservedBytes  = the sizes of the spans
 * </pre>
 *
 * <p>One lock, the {@link io.umem.slab.heap.Heap} monitor, guards all of it and every call to the backend. It is the
 * last in the lock order. Only the way from an address to its slab is read without it.
 */
package io.umem.slab.heap;
