package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;

/** Makes blocks of 1, 2, 3 and so on up to 64 MiB, writes to each page, and frees them all. An operation is a page. */
final class Columns implements ProgramWorkload {
    private final AddressSlots heap;
    private final int step;
    private final long[] columns = new long[64];

    Columns(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.step = Math.ceilDiv((1 << 20) / Memory.PAGE, shrink) * Memory.PAGE;
    }

    @Override
    public long round() {
        long pages = 0;
        for (int i = 0; i < columns.length; i++) {
            int size = (i + 1) * step;
            columns[i] = Memory.touch(heap.acquire(size));
            Memory.touchPages(columns[i], Memory.PAGE, size);
            pages += size / Memory.PAGE;
        }
        for (int i = 0; i < columns.length; i++) {
            heap.release(columns[i], (i + 1) * step);
        }
        return pages;
    }
}
