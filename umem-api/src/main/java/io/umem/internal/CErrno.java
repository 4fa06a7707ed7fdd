package io.umem.internal;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The C library's {@code errno} of the current native thread. With a library that we do not know, it stays 0. */
@SuppressWarnings("restricted")
public final class CErrno {
    private static final SymbolLookup LIBC = Linker.nativeLinker().defaultLookup();

    /** The function behind the macro on macOS and FreeBSD, which also number some errors in their own way. */
    private static final Optional<MemorySegment> BSD_LOCATION = LIBC.find("__error");

    public static final int EAGAIN = BSD_LOCATION.isPresent() ? 35 : 11;
    public static final int ENOMEM = 12;
    public static final int EINVAL = 22;

    /** Critical, because a thread that returns from an ordinary downcall may wait for the JVM, which sets errno. */
    private static final @Nullable MethodHandle LOCATION = BSD_LOCATION
            .or(() -> LIBC.find("__errno_location"))
            .or(() -> LIBC.find("_errno"))
            .map(function -> Linker.nativeLinker()
                    .downcallHandle(function, FunctionDescriptor.of(JAVA_LONG), Linker.Option.critical(false)))
            .orElse(null);

    private CErrno() {}

    public static int get() {
        return LOCATION == null ? 0 : NativeMemory.ALL.get(JAVA_INT, address(LOCATION));
    }

    public static void set(int value) {
        if (LOCATION != null) {
            NativeMemory.ALL.set(JAVA_INT, address(LOCATION), value);
        }
    }

    private static long address(MethodHandle location) {
        try {
            return (long) location.invokeExact();
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new AssertionError("a downcall throws no checked exception", e);
        }
    }
}
