/**
 * The engine. Its packages form a stack, and each uses only those below it:
 *
 * <pre>
 * debug      wraps the allocator when UMEM_DEBUG or UMEM_LOGGING asks for more than lite
 * engine     caches, the families of calls, reaping, statistics
 * thread     each thread's bins: the hit path
 * depot      each cache's free blocks that no thread has
 * slabs      slabs, large blocks and the page map
 * heap       spans from the backend, their pages and the limit
 * sync       the lock, and the check for room on the Java heap
 * </pre>
 *
 * Beside the stack, {@code scope} (blocks and arenas) and {@code monitor} (JMX and Flight Recorder) know only the API
 * and {@code sync}.
 *
 * <p>The order of the locks is in {@code docs/architecture.md}. Only a pause holds several thread caches, and it holds
 * the ledger. No user code but the backend is called under any lock, not even the log, and <b>a virtual thread that holds
 * one never gives up its carrier</b>: it waits for the next on its carrier, and is pinned to it while it calls out. So a
 * pinned thread never waits for one that cannot run.
 */
package io.umem.slab;
