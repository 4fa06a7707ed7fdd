package io.umem.lwjgl;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.util.Objects.requireNonNull;

import io.umem.malloc.FunctionPointers;
import io.umem.malloc.Malloc;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;
import org.lwjgl.system.MemoryUtil;

/**
 * Serves {@code memAlloc} and its relatives, and the C code of LWJGL's bindings, from a {@link Malloc}. Choose it with
 * {@code -Dorg.lwjgl.system.allocator=io.umem.lwjgl.UmemAllocator}. Every method may be called from any thread.
 *
 * <p>A failed allocation returns 0. A bad free throws {@link io.umem.UmemException} at a Java caller, and is logged and
 * skipped for a C caller. The function pointers stay valid for the life of the JVM.
 */
public final class UmemAllocator implements MemoryUtil.MemoryAllocator {
    private static final long LEAST_ALIGNMENT = 8;

    private record Pointers(FunctionPointers family, long alignedAlloc) {}

    private final Malloc malloc;

    /** Guarded by this. Linking takes time, which a program with no native binding need not spend. */
    private @Nullable Pointers pointers;

    /** Makes an allocator over {@link Malloc#global()}. LWJGL calls this when the system property names this class. */
    public UmemAllocator() {
        this(global());
    }

    /**
     * Makes an allocator over a family of your own. Give it to {@code Configuration.MEMORY_ALLOCATOR.set} before LWJGL
     * first allocates, and keep its {@link io.umem.Umem} open for as long as LWJGL is in use.
     */
    public UmemAllocator(Malloc malloc) {
        this.malloc = requireNonNull(malloc, "malloc");
    }

    @Override
    public long malloc(long size) {
        return malloc.malloc(size);
    }

    @Override
    public long calloc(long count, long size) {
        return malloc.calloc(count, size);
    }

    @Override
    public long realloc(long address, long size) {
        return malloc.realloc(address, size);
    }

    @Override
    public void free(long address) {
        malloc.free(address);
    }

    /** Takes any power of two and any size, 0 included, as LWJGL's own allocators do and {@code memalign} does not. */
    @Override
    public long aligned_alloc(long alignment, long size) {
        boolean tooFine = alignment == 1 || alignment == 2 || alignment == 4;
        return malloc.memalign(tooFine ? LEAST_ALIGNMENT : alignment, size == 0 ? 1 : size);
    }

    @Override
    public void aligned_free(long address) {
        malloc.free(address);
    }

    @Override
    public long getMalloc() {
        return pointers().family().malloc().address();
    }

    @Override
    public long getCalloc() {
        return pointers().family().calloc().address();
    }

    @Override
    public long getRealloc() {
        return pointers().family().realloc().address();
    }

    @Override
    public long getFree() {
        return pointers().family().free().address();
    }

    @Override
    public long getAlignedAlloc() {
        return pointers().alignedAlloc();
    }

    @Override
    public long getAlignedFree() {
        return getFree();
    }

    private static Malloc global() {
        try {
            return Malloc.global();
        } catch (RuntimeException | LinkageError e) {
            // LWJGL swallows this, and says nothing outside its debug mode.
            System.err.println("umem: LWJGL will use the system's allocator: " + e);
            throw e;
        }
    }

    private synchronized Pointers pointers() {
        if (pointers == null) {
            pointers = new Pointers(malloc.functionPointers(Arena.global()), linkAlignedAlloc());
        }
        return pointers;
    }

    /** The family's {@code memalign} pointer will not do: C++ libraries pass {@code alignof(T)}, which may be 1. */
    @SuppressWarnings("restricted")
    private long linkAlignedAlloc() {
        FunctionDescriptor signature = FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG);
        try {
            MethodHandle target = MethodHandles.lookup().bind(this, "alignedAllocForC", signature.toMethodType());
            return Linker.nativeLinker()
                    .upcallStub(target, signature, Arena.global())
                    .address();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("aligned_alloc", e);
        }
    }

    /** Lets no exception out, since one would halt the JVM. */
    long alignedAllocForC(long alignment, long size) {
        try {
            return aligned_alloc(alignment, size);
        } catch (Throwable failure) {
            try {
                System.err.println("umem: aligned_alloc failed for a native caller: " + failure);
            } catch (Throwable _) {
                // The Java heap or the stack is full: C still gets its answer.
            }
            return 0;
        }
    }
}
