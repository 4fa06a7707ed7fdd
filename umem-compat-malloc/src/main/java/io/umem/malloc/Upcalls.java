package io.umem.malloc;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.invoke.MethodType.methodType;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.internal.Log;
import io.umem.internal.NativeMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Collections;

/** Makes upcall stubs that let no exception out, since one would halt the JVM. */
final class Upcalls {
    private final MallocFamily family;
    private final Arena arena;

    Upcalls(MallocFamily family, Arena arena) {
        this.family = family;
        this.arena = arena;
    }

    /**
     * Returns a pointer to the {@link Malloc} method of that name. Pointers cross as 64-bit integers, which C passes in
     * the same registers, so that a call makes no garbage.
     */
    MemorySegment stub(String name, Class<?> result, int arity) {
        MemoryLayout[] arguments = Collections.nCopies(arity, JAVA_LONG).toArray(MemoryLayout[]::new);
        FunctionDescriptor descriptor = result == void.class
                ? FunctionDescriptor.ofVoid(arguments)
                : FunctionDescriptor.of(JAVA_LONG, arguments);
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            MethodHandle target = lookup.bind(family, name, descriptor.toMethodType());
            MethodHandle handler = lookup.bind(this, "failed", methodType(long.class, String.class, Throwable.class))
                    .bindTo(name)
                    .asType(methodType(result, Throwable.class));
            return NativeMemory.upcall(
                    MethodHandles.catchException(target, Throwable.class, handler), descriptor, arena);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(name, e);
        }
    }

    long failed(String name, Throwable cause) {
        try {
            if (!name.equals("free")) {
                boolean misuse = cause instanceof UmemException e && e.kind() != UmemException.Kind.ALLOCATION_FAILED;
                family.fail(misuse ? Errno.EINVAL : Errno.ENOMEM);
            }
            Log.error(name + " failed for a native caller", cause);
        } catch (Throwable ignored) {
            // The Java heap or the stack is full, or the logger is broken: C still gets its answer.
        }
        return Umem.NULL;
    }
}
