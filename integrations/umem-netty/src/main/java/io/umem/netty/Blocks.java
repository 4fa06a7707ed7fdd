package io.umem.netty;

import static java.lang.invoke.MethodType.methodType;

import io.umem.Umem;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.UndeclaredThrowableException;

/**
 * One allocator's direct blocks, and the sum of their sizes; it is one object because each further load shows.
 *
 * <p>It calls {@code alloc} and {@code free} so that the JIT compiles them on their own. Netty calls from so deep that, if they
 * were inlined, the limit on depth would leave a call in each of their memory accesses. A method handle that is not a
 * constant is never inlined.
 */
final class Blocks extends ThreadSum {
    final UmemByteBufAllocator allocator;
    final Umem umem;

    private final MethodHandle alloc;
    private final MethodHandle free;

    Blocks(Umem umem, UmemByteBufAllocator allocator) {
        this.allocator = allocator;
        this.umem = umem;
        try {
            MethodHandles.Lookup lookup = MethodHandles.publicLookup();
            alloc = lookup.findVirtual(Umem.class, "alloc", methodType(long.class, long.class))
                    .bindTo(umem);
            free = lookup.findVirtual(Umem.class, "free", methodType(void.class, long.class, long.class))
                    .bindTo(umem);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("umem-api does not match umem-netty", e);
        }
    }

    long alloc(long size) {
        try {
            return (long) alloc.invokeExact(size);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    void free(long address, long size) {
        try {
            free.invokeExact(address, size);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }
}
