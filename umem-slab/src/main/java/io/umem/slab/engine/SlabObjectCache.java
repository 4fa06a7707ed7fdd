package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.ObjectCache;

/** A user's handle on a cache, and the closing of it. */
final class SlabObjectCache implements ObjectCache {
    private final Engine engine;
    private final Cache cache;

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

    /** The slab layer has the last word: it closes only when every block is back, whatever other threads are doing. */
    @Override
    public void close() {
        if (cache.isClosed()) {
            return;
        }
        do {
            long outstanding = Statistics.inUse(engine, cache);
            if (outstanding > 0) {
                throw refusal("with " + outstanding + (outstanding == 1 ? " buffer" : " buffers") + " outstanding");
            }
            engine.ledger.evictBins(cache);
            engine.ledger.retire(cache, true);
            if (!engine.ledger.awaitDestructors(cache)) {
                throw refusal("from its own destructor");
            }
        } while (!cache.slabs.closeIfEmpty());
        cache.markClosed();
        cache.magazines.disable();
        engine.ledger.evictBins(cache); // an empty bin, made by an allocation that lost the race
        engine.registry.remove(cache);
        engine.faults().raiseDeferred();
    }

    @Override
    public String toString() {
        return "cache " + cache.spec.name();
    }

    private IllegalStateException refusal(String why) {
        return new IllegalStateException(this + " cannot be closed " + why);
    }
}
