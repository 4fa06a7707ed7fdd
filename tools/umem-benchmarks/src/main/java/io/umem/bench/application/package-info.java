/**
 * Whole applications, in which the allocator is one part among many. Each has a few closed-loop clients, which make a
 * fixed, seeded sequence of requests and check every answer. {@link io.umem.bench.probe.ApplicationProbe} times them.
 */
package io.umem.bench.application;
