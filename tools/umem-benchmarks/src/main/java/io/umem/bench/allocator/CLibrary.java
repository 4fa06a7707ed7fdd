package io.umem.bench.allocator;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A C allocator's shared library. It is opened beside the JVM's own malloc, not in place of it, so only the benchmark's
 * blocks go to it.
 */
@SuppressWarnings("restricted")
public enum CLibrary {
    GLIBC("libc.so.6", "the Debian package libc6", "", null),
    JEMALLOC("libjemalloc.so.2", "the Debian package libjemalloc2", "", "sdallocx"),
    // In both versions, mi_free_size ignores the size.
    MIMALLOC("libmimalloc.so.2", "the Debian package libmimalloc2.0", "mi_", null),
    MIMALLOC3("libmimalloc.so.3", "org.lwjgl:lwjgl-mimalloc, for Linux on x86-64", "mi_", null),
    TCMALLOC("libtcmalloc_minimal.so.4", "the Debian package libtcmalloc-minimal4", "tc_", "tc_free_sized");

    private final String file;
    private final String source;
    final String prefix;
    final @Nullable String sizedFree;

    CLibrary(String file, String source, String prefix, @Nullable String sizedFree) {
        this.file = file;
        this.source = source;
        this.prefix = prefix;
        this.sizedFree = sizedFree;
    }

    public String file() {
        return file;
    }

    /** Says where the library is to be had. */
    public String source() {
        return source;
    }

    /** Puts the library on the disk, if it comes in a jar, so that a timed start need not include that. */
    public void install() {
        if (this == MIMALLOC3) {
            BundledLibrary.unpack(file);
        }
    }

    public boolean canBeLoaded() {
        try {
            open();
            return true;
        } catch (IllegalArgumentException absent) {
            return false;
        }
    }

    /**
     * Returns the version that the library reports, and the name of its file.
     *
     * @throws IllegalStateException if a function that the benchmarks call comes from another file. A look-up also
     *     searches the library's dependencies, so glibc's could pass for a peer's.
     */
    public String identify() {
        for (String name : List.of("malloc", "calloc", "realloc", "free")) {
            requireOwn(prefix + name);
        }
        if (sizedFree != null) {
            requireOwn(sizedFree);
        }
        return version() + ", " + file;
    }

    private void requireOwn(String name) {
        String home = fileOf(function(name));
        if (!Path.of(home).endsWith(file)) {
            throw new IllegalStateException(name + " comes from " + home + ", not from " + file);
        }
    }

    MemorySegment function(String name) {
        return open().findOrThrow(name);
    }

    /** Gives free memory back by the library's own call for it. */
    void trim() {
        switch (this) {
            case GLIBC -> call(function("malloc_trim"), 0);
            case JEMALLOC -> control("arena.4096.purge", 0, 0); // 4096 is MALLCTL_ARENAS_ALL
            case MIMALLOC, MIMALLOC3 -> call(function("mi_collect"), 1);
            case TCMALLOC -> call(function("MallocExtension_ReleaseFreeMemory"));
        }
    }

    private String version() {
        return switch (this) {
            case GLIBC -> string(call(function("gnu_get_libc_version")));
            case JEMALLOC -> {
                try (Arena arena = Arena.ofConfined()) {
                    MemorySegment text = arena.allocate(JAVA_LONG);
                    MemorySegment length = arena.allocateFrom(JAVA_LONG, Long.BYTES);
                    control("version", text.address(), length.address());
                    yield string(text.get(JAVA_LONG, 0)).replaceFirst("-.*", "");
                }
            }
            case MIMALLOC -> "version " + (int) call(function("mi_version"));
            case MIMALLOC3 -> {
                int number = (int) call(function("mi_version"));
                yield number / 10_000 + "." + number / 100 % 100 + "." + number % 100;
            }
            case TCMALLOC -> string(call(function("tc_version"), 0, 0, 0));
        };
    }

    private void control(String name, long result, long resultLength) {
        try (Arena arena = Arena.ofConfined()) {
            int error = (int) call(function("mallctl"), arena.allocateFrom(name).address(), result, resultLength, 0, 0);
            if (error != 0) {
                throw new IllegalStateException("mallctl(" + name + ") failed with error " + error);
            }
        }
    }

    private SymbolLookup open() {
        return this == MIMALLOC3
                ? SymbolLookup.libraryLookup(BundledLibrary.unpack(file), Arena.global())
                : SymbolLookup.libraryLookup(file, Arena.global());
    }

    private static String fileOf(MemorySegment function) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment info = arena.allocate(JAVA_LONG, 4); // Dl_info, which starts with the file's name
            MemorySegment dladdr = Linker.nativeLinker().defaultLookup().findOrThrow("dladdr");
            if ((int) call(dladdr, function.address(), info.address()) == 0) {
                throw new IllegalStateException("no library holds " + function);
            }
            return string(info.get(JAVA_LONG, 0));
        }
    }

    private static String string(long address) {
        return MemorySegment.ofAddress(address).reinterpret(Integer.MAX_VALUE).getString(0);
    }

    /** Calls, slowly, a function whose arguments and result, if it has one, each travel in an integer register. */
    private static long call(MemorySegment function, long... arguments) {
        MemoryLayout[] layouts = new MemoryLayout[arguments.length];
        Arrays.fill(layouts, JAVA_LONG);
        MethodHandle handle = Linker.nativeLinker().downcallHandle(function, FunctionDescriptor.of(JAVA_LONG, layouts));
        try {
            return (long)
                    handle.invokeWithArguments(Arrays.stream(arguments).boxed().toList());
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }
}
