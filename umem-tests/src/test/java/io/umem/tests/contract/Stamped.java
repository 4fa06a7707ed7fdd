package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** A block that bears a mark of its own at both ends and on every page, so that another owner or a purge would show. */
public record Stamped(Umem umem, long address, long size, long stamp, LongConsumer freer) {
    private static final long STRIDE = 512;
    private static final AtomicLong SERIAL = new AtomicLong();

    /** Allocates a block, which must succeed. */
    public static Stamped alloc(Umem umem, long size) {
        return of(umem, umem.alloc(size), size);
    }

    /** Stamps a block from {@code alloc} or {@code zalloc}. */
    public static Stamped of(Umem umem, long address, long size) {
        return of(umem, address, size, block -> umem.free(block, size));
    }

    public static Stamped of(Umem umem, long address, long size, LongConsumer freer) {
        if (address == NULL) {
            throw new AssertionError("no block of " + size + " bytes, with "
                    + umem.stats().usedBytes() + " used and " + umem.stats().committedBytes() + " committed");
        }
        long stamp = SERIAL.incrementAndGet() * 0x9E3779B97F4A7C15L | 0x0101010101010101L;
        MemorySegment memory = umem.segment(address, size);
        long tail = Math.max(0, size - Long.BYTES);
        for (long offset = 0; offset + Long.BYTES <= tail; offset += STRIDE) {
            memory.set(JAVA_LONG_UNALIGNED, offset, stamp);
        }
        for (long offset = tail; offset < size; offset++) {
            memory.set(JAVA_BYTE, offset, (byte) (stamp >>> (8 * (offset - tail))));
        }
        return new Stamped(umem, address, size, stamp, freer);
    }

    public void check() {
        MemorySegment memory = umem.segment(address, size);
        long tail = Math.max(0, size - Long.BYTES);
        for (long offset = 0; offset + Long.BYTES <= tail; offset += STRIDE) {
            check(offset, memory.get(JAVA_LONG_UNALIGNED, offset) == stamp);
        }
        for (long offset = tail; offset < size; offset++) {
            check(offset, memory.get(JAVA_BYTE, offset) == (byte) (stamp >>> (8 * (offset - tail))));
        }
    }

    /** Checks the block and frees it. */
    public void free() {
        check();
        freer.accept(address);
    }

    private void check(long offset, boolean intact) {
        if (!intact) {
            throw new AssertionError("the %d bytes at 0x%x changed at offset %d".formatted(size, address, offset));
        }
    }
}
