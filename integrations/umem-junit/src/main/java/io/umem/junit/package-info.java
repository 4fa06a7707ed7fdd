/**
 * Memory checks for JUnit 5 tests; {@link io.umem.junit.UmemExtension} is the way in.
 *
 * <p>Each test has an allocator of its own, so whatever that allocator holds or finds at the end is that test's doing,
 * even when tests run in parallel.
 */
package io.umem.junit;
