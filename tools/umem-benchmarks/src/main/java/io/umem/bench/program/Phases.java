package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/** Makes 128 MiB of one size and frees it, for six sizes in turn. */
final class Phases implements ProgramWorkload {
    private static final int[] SIZES = {64, 1000, 200, 6000, 96, 40_000};

    private final AddressSlots heap;
    private final int bytes;
    private final long[] blocks;

    Phases(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.bytes = (128 << 20) / shrink;
        this.blocks = new long[bytes / SIZES[0] + 1];
    }

    @Override
    public long round() {
        long operations = 0;
        for (int size : SIZES) {
            int count = bytes / size + 1;
            make(count, size);
            free(count, size);
            operations += count;
        }
        return operations;
    }

    private void make(int count, int size) {
        for (int i = 0; i < count; i++) {
            blocks[i] = Memory.touch(heap.acquire(size));
        }
    }

    private void free(int count, int size) {
        for (int i = 0; i < count; i++) {
            heap.release(blocks[i], size);
        }
    }
}
