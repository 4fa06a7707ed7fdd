/**
 * The ways in which off-heap allocators fail in the field, each restated as a small case that this one must get right
 * on both backends: memory that stays, limits that break, threads that strand or hoard, class loaders that are pinned,
 * pages of other sizes, and sizes that overflow. A test that asks the kernel what is resident runs in a JVM of its own,
 * whose Java heap is resident from the start.
 */
package io.umem.tests.scenario;
