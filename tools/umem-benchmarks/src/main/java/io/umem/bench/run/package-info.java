/**
 * Taking measurements. A {@link io.umem.bench.run.Job} is one cell of a table, and its {@link io.umem.bench.run.Task}
 * measures it once, in a new process: a JMH fork, a probe or the C driver. {@link io.umem.bench.run.Schedule} runs
 * every job once before it runs any twice, so that a noisy minute falls on all allocators alike.
 */
package io.umem.bench.run;
