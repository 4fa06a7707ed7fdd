/**
 * The questions that the benchmarks answer. A {@link io.umem.bench.suite.Suite} lists its jobs, and turns their results
 * into tables and verdicts. Every target is written down here, once, beside the figure that it is judged by.
 */
package io.umem.bench.suite;
