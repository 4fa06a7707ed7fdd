/**
 * The questions that the benchmarks answer. A {@link io.umem.bench.suite.Suite} lists its jobs, and turns their results
 * into tables.
 */
package io.umem.bench.suite;
