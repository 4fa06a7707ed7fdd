package io.umem.bench.workload;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Slots;
import org.openjdk.jmh.annotations.CompilerControl;

/** Allocates many blocks of one size, then frees them in the same order. The JIT cannot take the size for a constant. */
final class Batch implements Loop {
    private final Slots slots;
    private final int count;
    private final int size;

    Batch(Allocator allocator, int count, int size) {
        this.slots = allocator.slots(count);
        this.count = count;
        this.size = size;
    }

    @Override
    public void round() {
        allocateAll(slots, count, size);
        freeAll(slots, count, size);
    }

    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    static void allocateAll(Slots slots, int count, int size) {
        for (int i = 0; i < count; i++) {
            slots.allocate(i, size);
        }
    }

    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    static void freeAll(Slots slots, int count, int size) {
        for (int i = 0; i < count; i++) {
            slots.free(i, size);
        }
    }
}
