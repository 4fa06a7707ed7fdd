/**
 * The benchmarks, and their command line.
 *
 * <p>The packages form a one-way stack: {@code suite} says what to measure and judges it, {@code report} shows it,
 * {@code run} starts a process for each measurement, {@code jmh} and {@code probe} are what those processes run,
 * {@code workload} holds the patterns of allocation, and {@code allocator} puts one face on umem and its peers.
 */
package io.umem.bench;
