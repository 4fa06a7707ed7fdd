package io.umem.malloc;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;

/** Calls C functions. A {@code Long} argument is a pointer or a {@code size_t}, and an {@code Integer} an {@code int}. */
@SuppressWarnings("restricted")
final class C {
    private C() {}

    /** Calls a function that returns a pointer or a {@code size_t}. */
    static long call(MemorySegment function, Object... arguments) {
        return (long) invoke(function, FunctionDescriptor.of(JAVA_LONG, layouts(arguments)), arguments);
    }

    static int callInt(MemorySegment function, Object... arguments) {
        return (int) invoke(function, FunctionDescriptor.of(JAVA_INT, layouts(arguments)), arguments);
    }

    static void callVoid(MemorySegment function, Object... arguments) {
        invoke(function, FunctionDescriptor.ofVoid(layouts(arguments)), arguments);
    }

    private static MemoryLayout[] layouts(Object[] arguments) {
        return Arrays.stream(arguments)
                .map(argument -> argument instanceof Integer ? JAVA_INT : JAVA_LONG)
                .toArray(MemoryLayout[]::new);
    }

    static Object invoke(
            MemorySegment function, FunctionDescriptor type, Object[] arguments, Linker.Option... options) {
        MethodHandle handle = Linker.nativeLinker().downcallHandle(function, type, options);
        try {
            return handle.invokeWithArguments(arguments);
        } catch (Throwable e) {
            throw new AssertionError(e);
        }
    }
}
