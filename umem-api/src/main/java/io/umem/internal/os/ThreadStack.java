package io.umem.internal.os;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The native stack of one thread, on Linux and x86-64. Only that thread may use it. */
@SuppressWarnings("restricted")
public final class ThreadStack {
    /** Larger than any {@code pthread_attr_t}. */
    private static final int ATTRIBUTES = 128;

    private static final MethodHandle SELF = link("pthread_self", FunctionDescriptor.of(JAVA_LONG));
    private static final MethodHandle GET_ATTRIBUTES =
            link("pthread_getattr_np", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS));
    private static final MethodHandle GET_STACK =
            link("pthread_attr_getstack", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, ADDRESS));
    private static final MethodHandle DESTROY = link("pthread_attr_destroy", FunctionDescriptor.ofVoid(ADDRESS));

    /** With three arguments more to fill the registers, and two that so go on the stack. C ignores all five. */
    private static final MethodHandle MEMCPY = link(
            "memcpy",
            FunctionDescriptor.ofVoid(
                    ADDRESS, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.critical(true));

    private final long base;
    private final long size;

    private ThreadStack(long base, long size) {
        this.base = base;
        this.size = size;
    }

    /** Returns the calling thread's, or null if the C library cannot tell. */
    public static @Nullable ThreadStack current() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment attributes = arena.allocate(ATTRIBUTES, Long.BYTES);
            MemorySegment lowest = arena.allocate(JAVA_LONG);
            MemorySegment size = arena.allocate(JAVA_LONG);
            if ((int) GET_ATTRIBUTES.invokeExact((long) SELF.invokeExact(), attributes) != 0) {
                return null;
            }
            int error = (int) GET_STACK.invokeExact(attributes, lowest, size);
            DESTROY.invokeExact(attributes);
            long bytes = size.get(JAVA_LONG, 0);
            return error != 0 ? null : new ThreadStack(lowest.get(JAVA_LONG, 0) + bytes, bytes);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new AssertionError("a downcall throws no checked exception", e);
        }
    }

    /** Returns the address just above the stack, which grows down from it. */
    public long base() {
        return base;
    }

    /** Returns how much below the base may be copied: half of the stack, which keeps clear of its guard pages. */
    public long readableBytes() {
        return size / 2;
    }

    /**
     * Fills {@code into} from {@code address} upwards. While it does, the innermost words of the stack are the call's
     * return address, which is the same for every call, then {@code mark}, and then {@code ~mark}.
     *
     * @throws IndexOutOfBoundsException if that is not all {@linkplain #readableBytes readable}
     */
    public void copy(long address, MemorySegment into, long mark) {
        Objects.checkFromIndexSize(address - (base - readableBytes()), into.byteSize(), readableBytes());
        try {
            MEMCPY.invokeExact(into, address, into.byteSize(), 0L, 0L, 0L, mark, ~mark);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new AssertionError("a downcall throws no checked exception", e);
        }
    }

    private static MethodHandle link(String name, FunctionDescriptor descriptor, Linker.Option... options) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), descriptor, options);
    }
}
