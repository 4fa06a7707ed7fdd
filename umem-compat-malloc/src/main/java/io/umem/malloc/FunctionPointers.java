package io.umem.malloc;

import io.umem.malloc.Upcalls.Function;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * A {@link Malloc} as C function pointers, for a native library that takes an allocator. Any thread with 128 KiB of free
 * stack may call them, a native one too, for as long as their arena is alive. Java may free what C allocated, and the reverse.
 *
 * <p>No exception reaches C. What the Java method would throw is logged, and the function returns {@code NULL}, 0 or
 * nothing. A failure sets both {@link Malloc#errno()} and the C library's {@code errno} for the calling thread. A call
 * that succeeds, and any {@code free}, puts the C library's back as it found it.
 *
 * <p>They run Java code, so they must not be called from a signal handler, from a critical downcall, or by the JVM
 * itself in place of the process's {@code malloc}. A call from an {@code atexit} handler kills the JVM. One from the
 * destructor of a pthread key or a C++ {@code thread_local} leaves the ended thread attached to the JVM, which may then
 * crash in a thread dump.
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
        malloc = upcalls.stub(Function.MALLOC);
        calloc = upcalls.stub(Function.CALLOC);
        realloc = upcalls.stub(Function.REALLOC);
        reallocarray = upcalls.stub(Function.REALLOCARRAY);
        memalign = upcalls.stub(Function.MEMALIGN);
        valloc = upcalls.stub(Function.VALLOC);
        usableSize = upcalls.stub(Function.USABLE_SIZE);
        free = upcalls.stub(Function.FREE);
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
