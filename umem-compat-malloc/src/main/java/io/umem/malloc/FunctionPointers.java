package io.umem.malloc;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * A {@link Malloc} as C function pointers, for a native library that takes an allocator. Any thread may call them, a
 * native one too, for as long as their arena is alive. Java may free what C allocated, and the reverse.
 *
 * <p>No exception reaches C. What the Java method would throw is logged, and the function returns {@code NULL}, 0 or
 * nothing. A failure sets {@link Malloc#errno()} for the calling thread, but not the C library's {@code errno}.
 *
 * <p>They run Java code, so they must not be called from a signal handler, from a critical downcall, or by the JVM
 * itself in place of the process's {@code malloc}.
 */
public final class FunctionPointers {
    private final MemorySegment malloc;
    private final MemorySegment calloc;
    private final MemorySegment realloc;
    private final MemorySegment reallocarray;
    private final MemorySegment memalign;
    private final MemorySegment valloc;
    private final MemorySegment usableSize;
    private final MemorySegment free;

    FunctionPointers(MallocFamily family, Arena arena) {
        Upcalls upcalls = new Upcalls(family, arena);
        malloc = upcalls.stub("malloc", long.class, 1);
        calloc = upcalls.stub("calloc", long.class, 2);
        realloc = upcalls.stub("realloc", long.class, 2);
        reallocarray = upcalls.stub("reallocarray", long.class, 3);
        memalign = upcalls.stub("memalign", long.class, 2);
        valloc = upcalls.stub("valloc", long.class, 1);
        usableSize = upcalls.stub("usableSize", long.class, 1);
        free = upcalls.stub("free", void.class, 1);
    }

    /** Returns {@code void *malloc(size_t size)}. */
    public MemorySegment malloc() {
        return malloc;
    }

    /** Returns {@code void *calloc(size_t count, size_t size)}. */
    public MemorySegment calloc() {
        return calloc;
    }

    /** Returns {@code void *realloc(void *block, size_t size)}. */
    public MemorySegment realloc() {
        return realloc;
    }

    /** Returns {@code void *reallocarray(void *block, size_t count, size_t size)}. */
    public MemorySegment reallocarray() {
        return reallocarray;
    }

    /** Returns {@code void *memalign(size_t alignment, size_t size)}. */
    public MemorySegment memalign() {
        return memalign;
    }

    /** Returns {@code void *valloc(size_t size)}. */
    public MemorySegment valloc() {
        return valloc;
    }

    /** Returns {@code size_t malloc_usable_size(void *block)}. */
    public MemorySegment usableSize() {
        return usableSize;
    }

    /** Returns {@code void free(void *block)}. */
    public MemorySegment free() {
        return free;
    }
}
