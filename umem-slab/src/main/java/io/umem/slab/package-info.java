/**
 * The engine. Its packages form a stack, and each uses only those below it:
 *
 * <pre>
 * debug      wraps the allocator when UMEM_DEBUG or UMEM_LOGGING asks for more than lite
 * engine     caches, the families of calls, reaping, statistics
 * thread     per-thread bins: the hit path
 * magazine   per-CPU magazines and the depot
 * slabs      slabs, the page map and tags
 * heap       spans from the backend, committed pages and the limit, large blocks
 * </pre>
 *
 * Beside the stack, {@code scope} (blocks and arenas) and {@code monitor} (JMX and Flight Recorder) know only the API.
 *
 * <p>Locks are taken in this order. Only the backend is called under any of them: the ledger, the registry of
 * thread caches, a thread cache, a stripe, a depot, a slab layer, the page map or the tag store, the heap.
 */
package io.umem.slab;
