package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/** Allocates a small block of zeros, writes to it and frees it. */
final class Zeroed implements ProgramWorkload {
    private static final int ROUND = 4096;

    private final AddressSlots heap;
    private final SmallSizes sizes = new SmallSizes();
    private int position;

    Zeroed(AddressSlots heap) {
        this.heap = heap;
    }

    @Override
    public long round() {
        for (int i = 0; i < ROUND; i++) {
            int size = sizes.at(position + i);
            heap.release(Memory.touch(heap.acquireZeroed(size)), size);
        }
        position += ROUND;
        return ROUND;
    }
}
