/**
 * The JMH benchmarks. {@link io.umem.bench.jmh.WorkloadBenchmark} times any workload on any allocator; the others time
 * parts of umem that have no slots to fill. Forks, iterations and flags are set by the run, not by annotations.
 */
package io.umem.bench.jmh;
