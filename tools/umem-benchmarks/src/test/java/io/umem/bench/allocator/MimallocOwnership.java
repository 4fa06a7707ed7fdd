package io.umem.bench.allocator;

import static java.lang.foreign.ValueLayout.JAVA_BOOLEAN;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

/** Asks mimalloc 3 itself whether the blocks that the benchmarks get under its name lie in its heap. */
public final class MimallocOwnership {
    private MimallocOwnership() {}

    @SuppressWarnings("restricted")
    public static void main(String[] args) throws Throwable {
        AddressSlots heap = Contender.MIMALLOC3.openForAddresses().mallocSlots(0);
        MethodHandle owns = Linker.nativeLinker()
                .downcallHandle(
                        CLibrary.MIMALLOC3.function("mi_is_in_heap_region"),
                        FunctionDescriptor.of(JAVA_BOOLEAN, JAVA_LONG));
        System.out.println(CLibrary.MIMALLOC3.identify());
        System.out.printf(
                "malloc %s, calloc %s, realloc %s, an arena %s%n",
                owns.invoke(heap.acquire(100)),
                owns.invoke(heap.acquireZeroed(100)),
                owns.invoke(heap.reacquire(heap.acquire(16), 5000)),
                owns.invoke(Arena.global().allocate(100).address()));
    }
}
