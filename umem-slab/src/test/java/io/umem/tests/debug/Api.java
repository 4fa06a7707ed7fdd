package io.umem.tests.debug;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.internal.MallocHeap;
import io.umem.slab.engine.AbstractUmem;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** The ways to get a block. */
enum Api {
    SMALL(100),
    LARGE(300_001),
    ALIGNED(100),
    OVERALIGNED(100),
    OBJECT(100),
    LARGE_OBJECT(200_000),
    MALLOC(100),
    SMALL_MALLOC(5),
    LARGE_MALLOC(300_001),
    MEMALIGN(100);

    final long size;

    /** The calls of one API on one allocator. */
    record Calls(LongSupplier alloc, LongConsumer free) {}

    Api(long size) {
        this.size = size;
    }

    /** Returns the engine's side of a new {@code Malloc}, which is all of it that this module has. */
    static MallocHeap mallocOver(Umem umem) {
        return ((AbstractUmem) umem).newMallocHeap();
    }

    Calls on(Umem umem) {
        return switch (this) {
            case SMALL, LARGE -> new Calls(() -> umem.alloc(size), address -> umem.free(address, size));
            case ALIGNED -> aligned(umem, 256);
            case OVERALIGNED -> aligned(umem, 1 << 17);
            case OBJECT, LARGE_OBJECT -> {
                ObjectCache cache = umem.cache("thing", size).build();
                yield new Calls(cache::alloc, cache::free);
            }
            case MALLOC, SMALL_MALLOC, LARGE_MALLOC, MEMALIGN -> {
                MallocHeap malloc = mallocOver(umem);
                yield new Calls(
                        () -> this == MEMALIGN ? malloc.allocateAligned(size, 512) : malloc.allocate(size),
                        malloc::free);
            }
        };
    }

    private Calls aligned(Umem umem, long alignment) {
        return new Calls(
                () -> umem.allocAligned(size, alignment), address -> umem.freeAligned(address, size, alignment));
    }
}
