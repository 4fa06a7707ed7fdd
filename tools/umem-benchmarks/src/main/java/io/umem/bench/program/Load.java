package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/** Grows to 4 million small blocks, about 1 GiB. It has only one round. */
final class Load implements ProgramWorkload {
    private final AddressSlots heap;
    private final SmallSizes sizes = new SmallSizes();
    private final long[] blocks;
    private int count;

    Load(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.blocks = new long[Math.ceilDiv(4_000_000, shrink)];
        heap.pair(16); // linking the allocator's code belongs to a cold start
    }

    @Override
    public long round() {
        for (int i = 0; i < blocks.length; i++) {
            blocks[i] = Memory.touch(heap.acquire(sizes.at(i)));
        }
        count = blocks.length;
        return count;
    }

    @Override
    public void close() {
        for (int i = 0; i < count; i++) {
            heap.release(blocks[i], sizes.at(i));
        }
    }
}
