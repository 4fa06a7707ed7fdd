package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/**
 * Grows 64 buffers side by side, each by half at a time, from 16 bytes to 1 MiB, and writes to each page that it gains.
 * An operation is a call of realloc.
 */
final class Strings implements ProgramWorkload {
    private static final int LEAST = 16;
    private static final int MOST = 1 << 20;

    private final AddressSlots heap;
    private final long[] buffers;

    Strings(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.buffers = new long[Math.ceilDiv(64, shrink)];
    }

    @Override
    public long round() {
        long operations = 0;
        for (int i = 0; i < buffers.length; i++) {
            buffers[i] = Memory.touch(heap.acquire(LEAST));
        }
        for (int size = LEAST; size < MOST; ) {
            int next = Math.min(MOST, size + size / 2);
            growAll(size, next);
            size = next;
            operations += buffers.length;
        }
        for (long buffer : buffers) {
            heap.release(buffer, 0);
        }
        return operations;
    }

    private void growAll(int size, int next) {
        for (int i = 0; i < buffers.length; i++) {
            buffers[i] = Memory.touch(heap.reacquire(buffers[i], next));
            Memory.touchPages(buffers[i], size, next);
        }
    }
}
