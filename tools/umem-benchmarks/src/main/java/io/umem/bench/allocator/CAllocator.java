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
public final class CAllocator implements Allocator {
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
        return library.sizedFree == null || Boolean.getBoolean(PLAIN_FREE) ? mallocSlots(count) : new SizedSlots(count);
    }

    @Override
    public AddressSlots mallocSlots(int count) {
        return new MallocSlots(count);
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

    @CompilerControl(CompilerControl.Mode.INLINE)
    static class MallocSlots extends AddressSlots {
        private static final MethodHandle MALLOC =
                bind(chosen().prefix + "malloc", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG));
        private static final MethodHandle REALLOC =
                bind(chosen().prefix + "realloc", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG));
        private static final MethodHandle FREE = bind(chosen().prefix + "free", FunctionDescriptor.ofVoid(JAVA_LONG));

        MallocSlots(int count) {
            super(count);
        }

        @Override
        public final long acquire(int size) {
            try {
                return (long) MALLOC.invokeExact((long) size);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public void release(long address, int size) {
            try {
                FREE.invokeExact(address);
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }

        @Override
        public final void resize(int slot, int size) {
            try {
                addresses[slot] = Memory.touch((long) REALLOC.invokeExact(addresses[slot], (long) size));
            } catch (Throwable e) {
                throw new IllegalStateException(e);
            }
        }
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static final class SizedSlots extends MallocSlots {
        private static final MethodHandle FREE_SIZED = bindSizedFree();

        SizedSlots(int count) {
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
