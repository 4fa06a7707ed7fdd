package io.umem.internal.os;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * Calls any of the system's functions through one handle, because linking a handle is the dearest step of start-up.
 *
 * <p>On every system that we know, an integer or a pointer takes one 64-bit slot, and a function ignores the slots that
 * it does not declare. The caller of a function that returns an {@code int} must cast the result, whose upper half is
 * undefined. {@code errno} is not captured, since that would allocate, and memory has to go back with the Java heap
 * full too.
 */
@SuppressWarnings("restricted")
final class Downcall {
    private static final MethodHandle HANDLE = Linker.nativeLinker()
            .downcallHandle(
                    FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));

    private Downcall() {}

    static long call(MemorySegment function, long a, long b, long c) {
        return call(function, a, b, c, 0, 0, 0);
    }

    static long call(MemorySegment function, long a, long b, long c, long d, long e, long f) {
        try {
            return (long) HANDLE.invokeExact(function, a, b, c, d, e, f);
        } catch (RuntimeException | Error failure) {
            throw failure;
        } catch (Throwable failure) {
            throw new AssertionError("a downcall throws no checked exception", failure);
        }
    }
}
