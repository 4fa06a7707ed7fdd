package io.umem.vmem.internal;

import io.umem.vmem.Constraints;
import io.umem.vmem.Vmem;

/** An arena's dealings with its source: how much to ask for, and where. Never call it under the arena's lock. */
final class Importer {
    /** Another arena as a source. Unlike other sources, it can be told where the span must lie. */
    record Parent(Vmem arena) implements Vmem.Source {
        @Override
        public long acquire(long size) {
            return arena.alloc(size);
        }

        @Override
        public void release(long base, long size) {
            arena.free(base, size);
        }
    }

    private final Vmem.Source source;
    private final long quantum;
    private final long unit;
    private final long preferredSize;

    Importer(Vmem.Source source, long quantum, long importSize) {
        this.source = source;
        this.quantum = quantum;
        this.unit = source instanceof Parent(Vmem parent) ? Math.max(quantum, parent.quantum()) : quantum;
        this.preferredSize = Ranges.roundUp(importSize, unit);
    }

    long preferredSize() {
        return preferredSize;
    }

    /** Returns the size of a span that has room for a request wherever its base falls, or NONE if that overflows. */
    long sizeFor(long size, Constraints constraints) {
        long alignment = Math.max(constraints.alignment(), quantum);
        long needed = Ranges.add(size, alignment - quantum);
        if (constraints.boundary() > alignment) {
            // The first aligned address may cross a boundary by one quantum, and the range then starts a phase past it.
            needed = Ranges.add(Ranges.add(needed, size - quantum), constraints.phase());
        }
        return Ranges.roundUp(needed, unit);
    }

    long acquire(long size, Constraints constraints) {
        if (source instanceof Parent(Vmem parent)
                && (parent.quantum() < quantum || Ranges.isLimit(constraints.min(), constraints.max()))) {
            return parent.alloc(size, new Constraints(quantum, 0, 0, constraints.min(), constraints.max()));
        }
        return source.acquire(size);
    }

    void release(long base, long size) {
        source.release(base, size);
    }
}
