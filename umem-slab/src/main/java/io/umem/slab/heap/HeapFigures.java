package io.umem.slab.heap;

/** A snapshot of the heap's counters. {@code total} is the part of {@code reserved} that can be handed out. */
public record HeapFigures(
        long committed,
        long peakCommitted,
        long reserved,
        long total,
        long allocated,
        long allocations,
        long failures,
        long imports,
        long refusals) {}
