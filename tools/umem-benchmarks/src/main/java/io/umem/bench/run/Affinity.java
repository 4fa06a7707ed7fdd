package io.umem.bench.run;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.BitSet;
import java.util.Optional;

/** Keeps a thread on one processor, where the system allows. */
public final class Affinity {
    private static final long MASK_BYTES = 128;
    private static final Optional<MethodHandle> GET = bind("sched_getaffinity");
    private static final Optional<MethodHandle> SET = bind("sched_setaffinity");

    private Affinity() {}

    /** Pins the current thread to one of the processors that it may use, counted from 0 and round again. */
    public static void pin(int ordinal) {
        if (GET.isEmpty() || SET.isEmpty()) {
            return;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment mask = arena.allocate(MASK_BYTES);
            if (call(GET.get(), mask) == 0) {
                int[] allowed = BitSet.valueOf(mask.toArray(JAVA_BYTE)).stream().toArray();
                int chosen = allowed[ordinal % allowed.length];
                mask.fill((byte) 0).set(JAVA_BYTE, chosen / 8, (byte) (1 << (chosen % 8)));
                var _ = call(SET.get(), mask);
            }
        }
    }

    private static int call(MethodHandle function, MemorySegment mask) {
        try {
            return (int) function.invokeExact(0, MASK_BYTES, mask);
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    @SuppressWarnings("restricted")
    private static Optional<MethodHandle> bind(String name) {
        Linker linker = Linker.nativeLinker();
        return linker.defaultLookup()
                .find(name)
                .map(function ->
                        linker.downcallHandle(function, FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS)));
    }
}
