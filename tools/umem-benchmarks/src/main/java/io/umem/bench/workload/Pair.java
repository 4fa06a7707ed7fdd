package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Slots;
import org.openjdk.jmh.annotations.CompilerControl;

/** Frees each block at once. */
final class Pair implements Loop {
    static final int ROUND = 1024;

    private final Slots slots;
    private final long[] steps;
    private int position;

    Pair(Allocator allocator, long[] steps) {
        this.slots = allocator.slots(0);
        this.steps = steps;
    }

    @Override
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void round() {
        Slots slots = this.slots;
        long[] steps = this.steps;
        int end = position + ROUND;
        for (int i = position; i < end; i++) {
            slots.pair(Steps.size(steps[i]));
        }
        position = end % Steps.COUNT;
    }
}
