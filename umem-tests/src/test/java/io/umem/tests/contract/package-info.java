/**
 * What the allocator promises, tested through the public API alone.
 *
 * <p>A subclass of {@link io.umem.tests.contract.Contract} runs once for each {@link io.umem.tests.contract.Setup}. Each
 * test gets a fresh allocator and must free what it took: afterwards the heap is verified, and closing it must give
 * back every span. Blocks are {@link io.umem.tests.contract.Stamped}, so that one that is handed out twice, or wiped by a
 * purge, fails its test. No maintenance thread runs unless a test asks for it; tests tick the clock themselves.
 *
 * <p>The public classes here also serve the scenario and fault tests.
 */
package io.umem.tests.contract;
