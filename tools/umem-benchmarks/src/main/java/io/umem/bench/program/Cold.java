package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/** A short program: 100 times, it makes 1,000 small blocks and frees them. */
final class Cold implements ProgramWorkload {
    private static final int PASSES = 100;
    private static final int BLOCKS = 1000;

    private final AddressSlots heap;
    private final SmallSizes sizes = new SmallSizes(1024); // few, since drawing them is timed too
    private final long[] blocks = new long[BLOCKS];

    Cold(AddressSlots heap) {
        this.heap = heap;
    }

    @Override
    public long round() {
        for (int pass = 0; pass < PASSES; pass++) {
            for (int i = 0; i < BLOCKS; i++) {
                blocks[i] = Memory.touch(heap.acquire(sizes.at(pass + i)));
            }
            for (int i = 0; i < BLOCKS; i++) {
                heap.release(blocks[i], sizes.at(pass + i));
            }
        }
        return (long) PASSES * BLOCKS;
    }
}
