package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.ObjectCache;
import io.umem.internal.Headroom;
import io.umem.slab.sync.FirstUse;
import java.util.List;

/** A user's handle on a cache, and the closing of it. */
final class SlabObjectCache implements ObjectCache {
    /** A cache is emptied in one pass, unless its destructor or another thread allocates from it meanwhile. */
    private static final int MAX_PASSES = 64;

    private final Engine engine;
    private final Cache cache;

    /** Until this is set, a close that an error cut short can be done again. */
    private volatile boolean finished;

    SlabObjectCache(Engine engine, Cache cache) {
        this.engine = engine;
        this.cache = cache;
    }

    @Override
    public long alloc() {
        return cache.alloc();
    }

    @Override
    public long alloc(AllocFlag flag) {
        requireNonNull(flag, "flag");
        long address = cache.alloc();
        return NoFail.applies(address, flag) ? engine.noFail().insist(cache.spec.size(), cache::alloc) : address;
    }

    @Override
    public void free(long address) {
        cache.free(address);
    }

    /** The slab layer decides: it closes only when every block is back, whatever other threads are doing. */
    @Override
    public void close() {
        if (finished) {
            return;
        }
        Headroom.ensure();
        FirstUse.ensure(FirstUse.CACHE_CLOSE);
        for (int pass = 0; !cache.isClosed(); pass++) {
            if (pass == MAX_PASSES) {
                throw refusal("while its destructor or another thread keeps allocating from it");
            }
            long outstanding = engine.ledger.count(List.of(cache)).getFirst().inUse();
            if (outstanding > 0) {
                throw refusal("with " + outstanding + (outstanding == 1 ? " buffer" : " buffers") + " outstanding");
            }
            if (engine.ledger.isDestroying(cache)) {
                throw refusal("from its own destructor");
            }
            evictBins();
            engine.ledger.retire(cache, true);
            if (!engine.ledger.awaitDestructors(cache)) {
                throw refusal("while its destructor is exiting the JVM");
            }
            if (cache.slabs.close(false)) {
                cache.markClosed();
            }
        }
        evictBins(); // an empty bin, made by an allocation that lost the race
        engine.registry.remove(cache);
        finished = true;
        engine.reaper.afterFree();
        engine.faults().raiseDeferred();
    }

    @Override
    public String toString() {
        return "cache " + cache.spec.name();
    }

    private void evictBins() {
        engine.ledger.exclusively(() -> engine.threads.evictBins(cache.supply));
    }

    private IllegalStateException refusal(String why) {
        return new IllegalStateException(this + " cannot be closed " + why);
    }
}
