package io.umem.internal;

import io.umem.internal.os.Platform;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/** The restricted calls that other modules need, made here so that users grant native access to one module only. */
@SuppressWarnings("restricted")
public final class NativeMemory {
    /**
     * The whole address space. As a constant, it compiles to plain loads and stores. Hit paths use it directly: the JIT
     * always inlines a segment's accessors, but gives up on ours in a large caller.
     */
    public static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private static final int PAGE = 4096;

    /** A prime number of pages, so that the pages that are looked at keep in step with no likely pattern of use. */
    private static final int LONGEST_UNSEEN = 251 * PAGE;

    /** From this size on, the system's own function zeroes up to twice as fast as the JDK's. */
    private static final int WORTH_A_CALL = 32 << 10;

    private static final long[] ZERO_WORDS = new long[PAGE / Long.BYTES];
    private static final MemorySegment ZEROS = MemorySegment.ofArray(ZERO_WORDS);

    static {
        // The first access of each kind links a call, which allocates; that must not wait until the Java heap is full.
        try (Arena arena = Arena.ofConfined()) {
            long scratch = arena.allocate(8, 8).address();
            putLong(scratch, getLong(scratch));
            putByte(scratch, getByte(scratch));
            zeroBlock(scratch, 8);
            copy(scratch, scratch, 8);
            zeroSparingly(scratch, 8);
        }
    }

    private NativeMemory() {}

    /** Returns a view that is always alive. */
    public static MemorySegment view(long address, long size) {
        return ALL.asSlice(address, size);
    }

    /** Returns a view with the lifetime and the confinement of {@code arena}. */
    public static MemorySegment view(long address, long size, Arena arena) {
        return MemorySegment.ofAddress(address).reinterpret(size, arena, null);
    }

    /** Has {@code action} run when {@code arena} is closed or, if it is automatic, collected. */
    public static void onClose(Arena arena, Runnable action) {
        var _ = MemorySegment.NULL.reinterpret(arena, _ -> action.run());
    }

    public static byte getByte(long address) {
        return ALL.get(ValueLayout.JAVA_BYTE, address);
    }

    public static void putByte(long address, byte value) {
        ALL.set(ValueLayout.JAVA_BYTE, address, value);
    }

    public static long getLong(long address) {
        return ALL.get(ValueLayout.JAVA_LONG_UNALIGNED, address);
    }

    public static void putLong(long address, long value) {
        ALL.set(ValueLayout.JAVA_LONG_UNALIGNED, address, value);
    }

    public static void zero(long address, long size) {
        if (size < WORTH_A_CALL || !Platform.zero(address, size)) {
            fill(address, size, (byte) 0);
        }
    }

    /** Zeroes a block, which reaches to the next multiple of 8. For a small one, a copy takes a third less time than a fill. */
    public static void zeroBlock(long address, long size) {
        if (size <= PAGE) {
            MemorySegment.copy(ZERO_WORDS, 0, ALL, ValueLayout.JAVA_LONG_UNALIGNED, address, ((int) size + 7) >>> 3);
        } else {
            zero(address, size);
        }
    }

    /**
     * Zeroes few pages that do not need it, so that those that were never written do not become resident. Looking takes
     * longer than writing, so after a run of pages that did need it, half as many again are zeroed unseen.
     */
    public static void zeroSparingly(long address, long size) {
        long run = 0;
        for (long at = address, end = address + size; at < end; ) {
            long step = Math.min(PAGE, end - at);
            if (getByte(at) != 0 || MemorySegment.mismatch(ALL, at, at + step, ZEROS, 0, step) >= 0) {
                step = Math.min(Math.min((run / 2 & -PAGE) + PAGE, LONGEST_UNSEEN), end - at);
                zero(at, step);
                run += step;
            } else {
                run = 0;
            }
            at += step;
        }
    }

    /** Works with the Java heap full too, since its callers have a block in hand that they must not lose. */
    public static void fill(long address, long size, byte value) {
        try {
            if (size > 0) {
                // The JDK fills an odd length with vectors, over twice as fast as an even one.
                ALL.asSlice(address, (size - 1) | 1).fill(value);
                putByte(address + size - 1, value);
            }
        } catch (OutOfMemoryError e) {
            for (long offset = 0; offset < size; offset++) {
                putByte(address + offset, value);
            }
        }
    }

    public static void copy(long from, long to, long size) {
        MemorySegment.copy(ALL, from, ALL, to, size);
    }

    /** Returns a C function pointer to {@code target} that lives as long as {@code arena}. */
    public static MemorySegment upcall(MethodHandle target, FunctionDescriptor descriptor, Arena arena) {
        return Linker.nativeLinker().upcallStub(target, descriptor, arena);
    }
}
