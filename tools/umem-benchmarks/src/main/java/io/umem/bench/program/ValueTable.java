package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import java.util.SplittableRandom;

/** A table of 4 million small values from malloc. An operation reads three at random, and replaces a fourth. */
final class ValueTable implements ProgramWorkload {
    private static final int ROUND = 1024;
    private static final int READS = 3;

    private final AddressSlots heap;
    private final SmallSizes sizes = new SmallSizes();
    private final SplittableRandom random = new SplittableRandom(1);
    private final long[] values;
    private int position;

    ValueTable(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.values = new long[Math.ceilDiv(4_000_000, shrink)];
        for (int i = 0; i < values.length; i++) {
            values[i] = Memory.touch(heap.acquire(sizes.at(i)));
        }
    }

    @Override
    public long round() {
        int sum = 0;
        for (int i = 0; i < ROUND; i++) {
            for (int read = 0; read < READS; read++) {
                sum += Memory.firstByte(values[anyKey()]);
            }
            int key = anyKey();
            heap.release(values[key], 0);
            values[key] = Memory.touch(heap.acquire(sizes.at(position + i)));
        }
        position += ROUND;
        if (sum != READS * ROUND) {
            throw new IllegalStateException("a value has lost its contents");
        }
        return ROUND;
    }

    private int anyKey() {
        return (int) (((random.nextLong() >>> 32) * values.length) >>> 32);
    }

    @Override
    public void close() {
        for (long value : values) {
            heap.release(value, 0);
        }
    }
}
