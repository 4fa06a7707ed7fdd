package io.umem.bench.allocator;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import org.openjdk.jmh.annotations.CompilerControl;

/** Access to native memory by address, which compiles to plain loads and stores. */
public final class Memory {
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

    public static MemorySegment view(long address, long size) {
        return ALL.asSlice(address, size);
    }
}
