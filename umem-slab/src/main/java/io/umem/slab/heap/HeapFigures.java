package io.umem.slab.heap;

/**
 * A snapshot of the heap's counters.
 *
 * @param total the part of {@code reserved} that can be handed out
 * @param spare about how much of {@code committed} lies in free segments
 */
public record HeapFigures(
        long committed,
        long peakCommitted,
        long reserved,
        long total,
        long allocated,
        long spare,
        long allocations,
        long failures,
        long imports,
        long refusals) {}
