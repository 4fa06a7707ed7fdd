package io.umem.backend.sbrk;

import io.umem.internal.UmemLog;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.MachineMemory;
import io.umem.internal.os.VirtualMemory;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;
import org.jspecify.annotations.Nullable;

/** The service behind {@code backend=sbrk}. */
public final class SbrkProvider implements BackendProvider {
    /** There is one process break, and the holes that a closed allocator leaves below it serve the next. */
    private static @Nullable BreakHeap processHeap;

    @Override
    public String name() {
        return SbrkBackend.NAME;
    }

    @Override
    public Backend open(UmemOptions options) {
        return open(options, AddressSpace.process());
    }

    static Backend open(UmemOptions options, AddressSpace space) {
        long maxMemory = options.size("max_memory").orElse(MachineMemory.limit());
        long pageSize = options.size("sbrk_pagesize").orElse(0);
        if (pageSize > maxMemory) {
            UmemLog.warn("ignoring sbrk_pagesize, since one such page is more than max_memory");
            pageSize = 0;
        }
        long minAlloc = options.size("sbrk_minalloc").orElse(0);
        return new SbrkBackend(space.memory(), heapFor(options, space, maxMemory), minAlloc, pageSize);
    }

    private static BreakHeap heapFor(UmemOptions options, AddressSpace space, long maxMemory) {
        VirtualMemory memory = space.memory();
        if (options.get("sbrk_break").orElse("").equalsIgnoreCase("process")) {
            if (memory.hasProcessBreak()) {
                UmemLog.warn("sbrk_break=process races with the C library's malloc for the program break, which can"
                        + " corrupt the C heap and crash the JVM, above all with MALLOC_ARENA_MAX=1");
                return processHeap(space);
            }
            UmemLog.warn("ignoring sbrk_break=process, which needs Linux with glibc");
        }
        return new BreakHeap(memory, new PrivateBreak(space, maxMemory));
    }

    private static synchronized BreakHeap processHeap(AddressSpace space) {
        if (processHeap == null) {
            processHeap = new BreakHeap(space.memory(), new ProcessBreak(space));
        }
        return processHeap;
    }
}
