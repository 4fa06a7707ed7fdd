/**
 * Every allocator behind one face, so that one loop measures them all.
 *
 * <p>Some allocators deal in addresses and some in objects, so a workload names its blocks by index into {@link
 * io.umem.bench.allocator.Slots}, and each allocator keeps them in the kind of array that suits it. Each block has its
 * first byte written. A JVM measures one allocator, so these calls have one receiver, and JMH is told to inline them:
 * the JIT then sees what a user would have written. Nothing inside an allocator gets such a hint.
 */
package io.umem.bench.allocator;
