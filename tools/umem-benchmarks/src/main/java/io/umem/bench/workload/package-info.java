/**
 * The patterns of allocation. A {@link io.umem.bench.workload.Workload} starts a {@link io.umem.bench.workload.Loop}
 * on an allocator, and each round of the loop does a fixed number of operations. An operation is one block allocated,
 * touched and freed; in a trace it is one event.
 *
 * <p>Sizes and victims are drawn beforehand from a fixed seed, so every allocator meets the same sequence and no random
 * number is made while the clock runs. The inner loops are short methods that are called often and never inlined, so
 * that they get a normal compilation early, and the same one whoever calls them.
 */
package io.umem.bench.workload;
