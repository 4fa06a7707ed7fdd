/**
 * Taking measurements. A {@link io.umem.bench.run.Job} is one cell of a table, and its {@link io.umem.bench.run.Task}
 * measures it once, in a new process: a JMH fork, a probe or the C driver. {@link io.umem.bench.run.Schedule} has
 * the jobs that are compared take {@link io.umem.bench.run.Turns}, so that a noisy second falls on all of them alike.
 */
package io.umem.bench.run;
