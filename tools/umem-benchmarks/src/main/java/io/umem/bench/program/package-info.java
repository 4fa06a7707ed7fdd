/**
 * Workloads that are shaped like programs: a heap that grows, phases, many threads, a cold start. Where a loop shows an
 * allocator's best case, these also pay for page faults, for compilation and for moving memory between sizes and
 * threads. Each writes to every block that it allocates, and draws its sizes from a fixed seed.
 *
 * <p>They run as plain Java, with no hint to the JIT. {@link io.umem.bench.probe.ProgramProbe} times them.
 */
package io.umem.bench.program;
