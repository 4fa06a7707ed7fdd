package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Slots;
import org.openjdk.jmh.annotations.CompilerControl;

/** Replaces random members of a set of live blocks. */
public final class Churn implements Loop {
    private final Slots slots;
    private final long[] steps;
    private final int round;
    private int position;

    /** Allocates the live blocks. A round takes {@code round} steps, which must divide {@link Steps#COUNT}. */
    public Churn(Allocator allocator, long[] steps, int round) {
        int[] sizes = Steps.sizesBefore(steps, 0);
        this.slots = allocator.slots(sizes.length);
        this.steps = steps;
        this.round = round;
        for (int slot = 0; slot < sizes.length; slot++) {
            slots.allocate(slot, sizes[slot]);
        }
    }

    @Override
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void round() {
        Slots slots = this.slots;
        long[] steps = this.steps;
        int end = position + round;
        for (int i = position; i < end; i++) {
            long step = steps[i];
            slots.free(Steps.slot(step), Steps.oldSize(step));
            slots.allocate(Steps.slot(step), Steps.size(step));
        }
        position = end % Steps.COUNT;
    }

    @Override
    public void close() {
        int[] sizes = Steps.sizesBefore(steps, position);
        for (int slot = 0; slot < sizes.length; slot++) {
            slots.free(slot, sizes[slot]);
        }
    }
}
