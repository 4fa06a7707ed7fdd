package io.umem.cli.stress;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** A block with a pattern that {@code tag} decides, and the way to free it. */
record Parcel(Origin kind, MemorySegment memory, long tag, Runnable free) {
    /** Past this offset one word in {@link #STRIDE} bytes is marked, or large blocks would take all the time. */
    private static final long DENSE_BYTES = 2048;

    private static final long STRIDE = 512;

    /** The calls that a block may come from. */
    enum Origin {
        SIZED,
        ALIGNED,
        LARGE,
        OBJECT,
        BLOCK,
        MALLOC
    }

    void fill() {
        long size = memory.byteSize();
        for (long at = 0; at + Long.BYTES <= size - Long.BYTES; at = after(at)) {
            memory.set(JAVA_LONG_UNALIGNED, at, pattern(at));
        }
        for (long at = Math.max(0, size - Long.BYTES); at < size; at++) {
            memory.set(JAVA_BYTE, at, (byte) pattern(at));
        }
    }

    void check() {
        checkCopy(memory);
    }

    /** Checks that {@code copy} starts as this parcel does, as far as both go. */
    void checkCopy(MemorySegment copy) {
        long size = memory.byteSize();
        long end = Math.min(size, copy.byteSize());
        for (long at = 0; at + Long.BYTES <= Math.min(end, size - Long.BYTES); at = after(at)) {
            if (copy.get(JAVA_LONG_UNALIGNED, at) != pattern(at)) {
                throw fault("was overwritten at offset " + at);
            }
        }
        for (long at = Math.max(0, size - Long.BYTES); at < end; at++) {
            if (copy.get(JAVA_BYTE, at) != (byte) pattern(at)) {
                throw fault("was overwritten at offset " + at);
            }
        }
    }

    void checkZeroed() {
        long size = memory.byteSize();
        for (long at = 0; at < size; at = after(at)) {
            if (memory.get(JAVA_BYTE, at) != 0 || memory.get(JAVA_BYTE, size - 1 - at) != 0) {
                throw fault("was not zeroed");
            }
        }
    }

    void checkAligned(long alignment) {
        if (memory.address() % alignment != 0) {
            throw fault("is not aligned to " + alignment);
        }
    }

    IllegalStateException fault(String what) {
        return new IllegalStateException(
                "the %s block of %d bytes at 0x%x %s".formatted(kind, memory.byteSize(), memory.address(), what));
    }

    private long pattern(long offset) {
        return (tag + offset) * 0x9e3779b97f4a7c15L;
    }

    private static long after(long offset) {
        return offset + (offset < DENSE_BYTES ? Long.BYTES : STRIDE);
    }
}
