package io.umem.malloc;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.invoke.MethodType.methodType;

import io.umem.UmemException;
import io.umem.internal.CErrno;
import io.umem.internal.NativeMemory;
import io.umem.internal.UmemLog;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Collections;

/** Makes upcall stubs that keep C's rules for {@code errno}, and let no exception out, since one would halt the JVM. */
final class Upcalls {
    private static final int MAX_ARITY = 3;

    private final MallocFamily family;
    private final Arena arena;

    enum Function {
        MALLOC("malloc", 1),
        CALLOC("calloc", 2),
        REALLOC("realloc", 2),
        REALLOCARRAY("reallocarray", 3),
        MEMALIGN("memalign", 2),
        VALLOC("valloc", 1),
        USABLE_SIZE("usableSize", 1),
        FREE("free", 1);

        private final String label;
        private final int arity;

        Function(String label, int arity) {
            this.label = label;
            this.arity = arity;
        }
    }

    Upcalls(MallocFamily family, Arena arena) {
        this.family = family;
        this.arena = arena;
        // A first call loads and links classes, which changes errno before it can be saved.
        call(Function.FREE, NULL, 0, 0);
    }

    /** Pointers cross as 64-bit integers, which C passes in the same registers, so that a call makes no garbage. */
    MemorySegment stub(Function function) {
        MemoryLayout[] arguments =
                Collections.nCopies(function.arity, JAVA_LONG).toArray(MemoryLayout[]::new);
        FunctionDescriptor descriptor = function == Function.FREE
                ? FunctionDescriptor.ofVoid(arguments)
                : FunctionDescriptor.of(JAVA_LONG, arguments);
        MethodType type = methodType(long.class, Function.class, long.class, long.class, long.class);
        try {
            MethodHandle call = MethodHandles.lookup().bind(this, "call", type).bindTo(function);
            Object[] unused =
                    Collections.nCopies(MAX_ARITY - function.arity, 0L).toArray();
            MethodHandle target = MethodHandles.insertArguments(call, function.arity, unused);
            MethodHandle stackIsFull = MethodHandles.empty(methodType(long.class, Throwable.class));
            MethodHandle safe = MethodHandles.catchException(target, Throwable.class, stackIsFull);
            return NativeMemory.upcall(safe.asType(descriptor.toMethodType()), descriptor, arena);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(function.label, e);
        }
    }

    long call(Function function, long a, long b, long c) {
        int errno = CErrno.get();
        long result = NULL;
        try {
            result = invoke(function, a, b, c);
            if (result == NULL && nullIsFailure(function, a, b, c)) {
                if (function == Function.USABLE_SIZE) {
                    family.fail(Errno.EINVAL); // a bad address, which noabort has logged
                }
                errno = number(family.errno());
            }
        } catch (Throwable cause) {
            boolean misuse = cause instanceof UmemException e && e.kind() != UmemException.Kind.ALLOCATION_FAILED;
            Errno reason = misuse ? Errno.EINVAL : Errno.ENOMEM;
            errno = function == Function.FREE ? errno : number(reason);
            report(function, reason, cause);
        }
        CErrno.set(errno);
        return result;
    }

    private long invoke(Function function, long a, long b, long c) {
        return switch (function) {
            case MALLOC -> family.malloc(a);
            case CALLOC -> family.calloc(a, b);
            case REALLOC -> family.realloc(a, b);
            case REALLOCARRAY -> family.reallocarray(a, b, c);
            case MEMALIGN -> family.memalign(a, b);
            case VALLOC -> family.valloc(a);
            case USABLE_SIZE -> family.usableSize(a);
            case FREE -> {
                family.free(a);
                yield NULL;
            }
        };
    }

    private static boolean nullIsFailure(Function function, long a, long b, long c) {
        return switch (function) {
            case MALLOC, CALLOC, MEMALIGN, VALLOC -> true;
            case REALLOC -> a == NULL || b != 0;
            case REALLOCARRAY -> a == NULL || (b != 0 && c != 0);
            case USABLE_SIZE -> a != NULL;
            case FREE -> false;
        };
    }

    private static int number(Errno errno) {
        return switch (errno) {
            case NONE -> 0;
            case ENOMEM -> CErrno.ENOMEM;
            case EAGAIN -> CErrno.EAGAIN;
            case EINVAL -> CErrno.EINVAL;
        };
    }

    private void report(Function function, Errno reason, Throwable cause) {
        try {
            if (function != Function.FREE) {
                family.fail(reason);
            }
            UmemLog.error(function.label + " failed for a native caller", cause);
        } catch (Throwable ignored) {
            // The Java heap or the stack is full, or the logger is broken: C still gets its answer.
        }
    }
}
