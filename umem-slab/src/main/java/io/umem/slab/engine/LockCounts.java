package io.umem.slab.engine;

import io.umem.Umem;

/** How often each kind of lock that threads share has been taken to move blocks. The benchmarks read it. */
public record LockCounts(long stripe, long depot, long slab, long heap) {
    public static LockCounts of(Umem umem) {
        Engine engine = ((AbstractUmem) umem).engine();
        long stripe = 0;
        long depot = 0;
        long slab = 0;
        for (Cache cache : engine.registry.caches()) {
            stripe += cache.magazines.stripeLockCount();
            depot += cache.magazines.depotLockCount();
            slab += cache.slabs.figures().lockCount();
        }
        return new LockCounts(stripe, depot, slab, engine.heap().figures().lockCount());
    }
}
