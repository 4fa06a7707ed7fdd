package io.umem.bench.allocator;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.CompilerControl;

/**
 * A C allocator by the fastest route from Java: constant handles of critical downcalls, with addresses as longs. Where
 * umem is told a block's size on free, so is a library that has a call for that.
 */
public final class CAllocator implements AddressAllocator {
    /** The system property that, when true, keeps to plain {@code free} even where the size is known. */
    public static final String PLAIN_FREE = "umem.bench.plainFree";

    /** The handles are constants, so a JVM has one library. */
    private static final AtomicReference<@Nullable CLibrary> CHOSEN = new AtomicReference<>();

    private final CLibrary library;

    CAllocator(CLibrary library) {
        CLibrary earlier = CHOSEN.compareAndExchange(null, library);
        if (earlier != null && earlier != library) {
            throw new IllegalStateException("this JVM is bound to " + earlier + ", so it cannot measure " + library);
        }
        this.library = library;
    }

    @Override
    public AddressSlots slots(int count) {
        return library.sizedFree == null || Boolean.getBoolean(PLAIN_FREE)
                ? mallocSlots(count)
                : new SizedCSlots(count);
    }

    @Override
    public AddressSlots mallocSlots(int count) {
        return new CSlots(count);
    }

    @Override
    public void trim() {
        library.trim();
    }

    private static CLibrary chosen() {
        return Objects.requireNonNull(CHOSEN.get());
    }

    @SuppressWarnings("restricted")
    private static MethodHandle bind(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker().downcallHandle(chosen().function(name), descriptor, Linker.Option.critical(false));
    }

    // Each handle has a class of its own, so that a program pays to bind only the functions that it calls.

    private static final class MallocCalls {
        static final MethodHandle HANDLE =
                bind(chosen().prefix.concat("malloc"), FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
    }

    private static final class Calloc {
        static final MethodHandle HANDLE =
                bind(chosen().prefix.concat("calloc"), FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG));
    }

    private static final class Realloc {
        static final MethodHandle HANDLE =
                bind(chosen().prefix.concat("realloc"), FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG));
    }

    private static final class Free {
        static final MethodHandle HANDLE = bind(chosen().prefix.concat("free"), FunctionDescriptor.ofVoid(JAVA_LONG));
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static class CSlots extends AddressSlots {
        CSlots(int count) {
            super(count);
        }

        @Override
        public final long acquire(int size) {
            try {
                return (long) MallocCalls.HANDLE.invokeExact((long) size);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public void release(long address, int size) {
            try {
                Free.HANDLE.invokeExact(address);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public final long acquireZeroed(int size) {
            try {
                return (long) Calloc.HANDLE.invokeExact(1L, (long) size);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public final long reacquire(long address, int size) {
            try {
                return (long) Realloc.HANDLE.invokeExact(address, (long) size);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static final class SizedCSlots extends CSlots {
        private static final MethodHandle FREE_SIZED = bindSizedFree();

        SizedCSlots(int count) {
            super(count);
        }

        private static MethodHandle bindSizedFree() {
            String name = Objects.requireNonNull(chosen().sizedFree);
            if (chosen() == CLibrary.JEMALLOC) {
                MethodHandle withFlags = bind(name, FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_LONG, JAVA_INT));
                return MethodHandles.insertArguments(withFlags, 2, 0);
            }
            return bind(name, FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_LONG));
        }

        @Override
        public void release(long address, int size) {
            try {
                FREE_SIZED.invokeExact(address, (long) size);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
