package io.umem.internal.os;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.lang.invoke.MethodHandle;

/**
 * The C library's functions. Each returns its result, or {@code errno} negated if it returned -1. Both platforms are
 * LP64, so a pointer, {@code size_t}, {@code off_t} and {@code rlim_t} all pass as a {@code long}.
 */
@SuppressWarnings("restricted")
final class Libc {
    static final int PROT_NONE = 0;
    static final int PROT_READ_WRITE = 0x1 | 0x2;
    static final int MAP_PRIVATE = 0x2;
    static final int MAP_FIXED = 0x10;
    static final int ENOMEM = 12;

    // Linux only.
    static final int MADV_HUGEPAGE = 14;
    static final int MADV_NOHUGEPAGE = 15;

    private static final Linker LINKER = Linker.nativeLinker();
    private static final StructLayout CALL_STATE = Linker.Option.captureStateLayout();
    private static final long ERRNO = CALL_STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));

    private static final MethodHandle MMAP =
            link("mmap", JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG);
    private static final MethodHandle MUNMAP = link("munmap", JAVA_INT, JAVA_LONG, JAVA_LONG);
    private static final MethodHandle MPROTECT = link("mprotect", JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT);
    private static final MethodHandle MADVISE = link("madvise", JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT);
    private static final MethodHandle SYSCONF = link("sysconf", JAVA_LONG, JAVA_INT);
    private static final MethodHandle GETRLIMIT = link("getrlimit", JAVA_INT, JAVA_INT, JAVA_LONG);

    /** Linked apart, since few processes ever move the real break. */
    private static final class Sbrk {
        static final MethodHandle HANDLE = link("sbrk", JAVA_LONG, JAVA_LONG);
    }

    private interface Call {
        long invoke(MemorySegment state) throws Throwable;
    }

    private Libc() {}

    /** Maps with no file behind it. */
    static long mmap(long address, long length, int protection, int flags) {
        return call(state -> (long) MMAP.invokeExact(state, address, length, protection, flags, -1, 0L));
    }

    static long munmap(long address, long length) {
        return call(state -> (int) MUNMAP.invokeExact(state, address, length));
    }

    static long mprotect(long address, long length, int protection) {
        return call(state -> (int) MPROTECT.invokeExact(state, address, length, protection));
    }

    static long madvise(long address, long length, int advice) {
        return call(state -> (int) MADVISE.invokeExact(state, address, length, advice));
    }

    static long sbrk(long increment) {
        return call(state -> (long) Sbrk.HANDLE.invokeExact(state, increment));
    }

    static long sysconf(int name) {
        return call(state -> (long) SYSCONF.invokeExact(state, name));
    }

    /** Returns a soft limit, or {@code Long.MAX_VALUE} if there is none. */
    static long softLimit(int resource) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment softAndHard = arena.allocate(JAVA_LONG, 2);
            long result = call(state -> (int) GETRLIMIT.invokeExact(state, resource, softAndHard.address()));
            long soft = softAndHard.get(JAVA_LONG, 0);
            // RLIM_INFINITY is all ones on Linux, and Long.MAX_VALUE on macOS.
            return result < 0 || soft < 0 ? Long.MAX_VALUE : soft;
        }
    }

    static boolean isGlibc() {
        return LINKER.defaultLookup().find("gnu_get_libc_version").isPresent();
    }

    private static long call(Call call) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = arena.allocate(CALL_STATE);
            long result = call.invoke(state);
            return result == -1 ? -Math.max(1, state.get(JAVA_INT, ERRNO)) : result;
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new AssertionError("a downcall throws no checked exception", e);
        }
    }

    private static MethodHandle link(String name, MemoryLayout result, MemoryLayout... arguments) {
        return LINKER.downcallHandle(
                LINKER.defaultLookup().findOrThrow(name),
                FunctionDescriptor.of(result, arguments),
                Linker.Option.captureCallState("errno"));
    }
}
