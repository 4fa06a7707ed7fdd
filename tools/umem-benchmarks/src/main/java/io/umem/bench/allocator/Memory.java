package io.umem.bench.allocator;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.CompilerControl;

/** Access to native memory by address, which compiles to plain loads and stores. */
public final class Memory {
    /** The smallest page of any system that the benchmarks run on. */
    public static final int PAGE = 4096;

    @SuppressWarnings("restricted")
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private Memory() {}

    /** Checks an allocation for failure, writes its first byte and returns it. */
    @CompilerControl(CompilerControl.Mode.INLINE)
    public static long touch(long address) {
        if (address == 0) {
            throw new OutOfMemoryError("the allocator returned NULL");
        }
        ALL.set(JAVA_BYTE, address, (byte) 1);
        return address;
    }

    /** Writes a byte in each page of a block, from offset {@code from} up to {@code to}. */
    public static void touchPages(long address, int from, int to) {
        for (int offset = from; offset < to; offset += PAGE) {
            ALL.set(JAVA_BYTE, address + offset, (byte) 1);
        }
    }

    public static byte firstByte(long address) {
        return ALL.get(JAVA_BYTE, address);
    }

    public static MemorySegment view(long address, long size) {
        return ALL.asSlice(address, size);
    }
}
