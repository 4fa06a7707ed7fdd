package io.umem.slab.engine;

import io.umem.internal.Headroom;
import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.slabs.Tenant;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.Supply;
import io.umem.slab.thread.ThreadCache;
import io.umem.slab.thread.ThreadTable;
import java.util.concurrent.atomic.AtomicLong;

/**
 * All the blocks of one size and purpose, and the way that one of them takes.
 *
 * <pre>
 * alloc                                    free
 *   Bins.pop                                 Bins.push
 *   allocSlowly                              freeSlowly, checkAndFree
 *     allocFromBin    refills it               ThreadCache.free   flushes the bin
 *     allocFromDepot                           Depot.putOne
 *     allocFromSlab   constructs               freeToSlab         destroys
 * </pre>
 *
 * Each step says {@link Bins#NONE}, or false, if it cannot serve, and the next is tried.
 */
final class Cache implements Misses {
    final CacheSpec spec;
    final BlockShape shape;
    final SlabLayer slabs;
    final Depot depot;
    final Supply supply;

    private final Engine engine;
    private final PageMap pageMap;
    private final long salt;
    private final boolean exact;
    private final AtomicLong failures = new AtomicLong();

    /**
     * The key, until the cache is closed and another may get it; then 0, for which no thread has a bin. It is read with
     * no lock. The old key leads to an evicted bin, and a thread takes a lock, and so sees the 0, before it has
     * another. Every other field is final or starts at its default, so a cache may be published by a race.
     */
    private char liveKey;

    private volatile boolean closedByUser;

    Cache(Engine engine, CacheSpec spec, BlockShape shape) {
        this.engine = engine;
        this.spec = spec;
        this.shape = shape;
        pageMap = engine.pageMap;
        salt = engine.threads.salt();
        exact = shape.exact();
        liveKey = shape.key();
        slabs = new SlabLayer(shape, engine.slabFactory, this, engine.faults());
        depot = new Depot(
                shape.size(), shape.family() == null, engine.settings().maxContention());
        supply = new Supply(slabs, depot, spec.hasLifecycle());
        if (!engine.settings().magazines()) {
            depot.close();
        }
    }

    /** Returns a block, or 0. */
    long alloc() {
        long[] area = ThreadTable.find(salt);
        long block = Bins.pop(area, liveKey, exact);
        return block > 0 ? block : Misses.alloc(this, 0, area, block);
    }

    void free(long address) {
        long[] area = ThreadTable.find(salt);
        char key = liveKey;
        Tenant slab = pageMap.peek(address);
        int outcome = slab != null && slab.key == key ? Bins.push(area, key, exact, slab, address) : Bins.REFUSED;
        if (outcome != Bins.PUSHED) {
            Misses.free(this, address, 0, area, outcome);
        }
    }

    @Override
    public long allocSlowly(long unusedSize, long[] area, long popped) {
        Headroom.ensure();
        if (popped < 0 && engine.popTookEffect(area, -popped)) {
            return -popped;
        }
        checkOpen();
        try {
            long block = allocCached();
            block = block != Bins.NONE ? block : allocFromSlab();
            return block != Bins.NONE ? block : refuse();
        } finally {
            engine.reaper.afterAllocation();
        }
    }

    @Override
    public void freeSlowly(long address, long unusedSize, long[] area, int outcome) {
        Headroom.ensure();
        if (outcome != Bins.IN_DOUBT || !engine.pushTookEffect(area, address)) {
            checkAndFree(address);
            engine.faults().raiseDeferred();
        }
    }

    /** Frees a block that the hit path did not. It reports a fault only if that is of this block, which then stays. */
    void checkAndFree(long address) {
        Slab slab = slabs.slabOf(address);
        if (slab == null || !slab.mayBeHeld(address) || !accept(slab, address)) {
            checkCacheOpen();
            engine.faults().report(Diagnosis.of(engine, address, shape.family(), this, "cache " + spec.name()));
        }
        engine.reaper.afterFree();
    }

    long failures() {
        return failures.get();
    }

    /** Returns how many blocks a bin trades at a time, or 0 if nothing is cached. */
    int magazineSize() {
        return engine.settings().magazines() && !supply.isClosed() ? depot.magazineSize() : 0;
    }

    /** Ends the use of an object cache, whose slabs are closed and empty. */
    void markClosed() {
        supply.close();
        liveKey = 0;
        closedByUser = true;
    }

    boolean isClosed() {
        return closedByUser;
    }

    private long allocCached() {
        long block = allocFromBin();
        return block != Bins.NONE ? block : allocFromDepot();
    }

    private long allocFromBin() {
        ThreadCache bins = shape.key() == 0 ? null : engine.threads.lock(Bins.NONE);
        if (bins == null) {
            return Bins.NONE;
        }
        try {
            return bins.alloc(supply);
        } finally {
            bins.unlock();
        }
    }

    private long allocFromDepot() {
        return handOut(depot.takeOne());
    }

    /** Constructs one block at a time, so that no constructor runs for a buffer that no one asked for. */
    private long allocFromSlab() {
        long block = slabs.takeOne();
        if (block == Bins.NONE && engine.heap().couldServe(shape.size(), 1) && !slabs.isClosed()) {
            block = engine.reaper.retry(this::takeFromSlabOrDepot);
        }
        if (block == Bins.NONE) {
            return allocFromDepot(); // A reap within a destructor leaves constructed buffers there.
        }
        boolean constructed = false;
        try {
            constructed = Lifecycle.construct(spec, block);
        } finally {
            if (!constructed) {
                slabs.giveOne(block);
            }
        }
        return constructed ? handOut(block) : Bins.NONE;
    }

    /** Returns a block that is only memory. Other threads may have put one in the depot since the reap. */
    private long takeFromSlabOrDepot() {
        long block = slabs.takeOne();
        return block != Bins.NONE || spec.hasLifecycle() ? block : depot.takeOne();
    }

    private long handOut(long block) {
        if (block != Bins.NONE) {
            engine.setHeld(block, true);
            supply.countAllocations(1);
        }
        return block;
    }

    private long refuse() {
        checkOpen();
        if (slabs.isClosed()) {
            engine.checkOpen();
            throw closed(); // by another thread, this moment
        }
        failures.incrementAndGet();
        engine.monitor().failed(spec.name(), spec.size());
        return Bins.NONE;
    }

    /** Takes a block that its slab says may be held, unless it is the very one that was freed last. */
    private boolean accept(Slab slab, long block) {
        ThreadCache bins = shape.key() == 0 ? null : engine.threads.lock(block);
        try {
            if (!exact && (bins == null ? depot.isOnTop(block) : bins.wasFreedLast(supply, block))) {
                return false;
            }
            if (bins != null && bins.free(supply, slab, block)) {
                return true;
            }
        } finally {
            if (bins != null) {
                bins.unlock();
            }
        }
        slab.setHeld(block, false);
        if (!depot.putOne(block)) {
            freeToSlab(slab, block);
        }
        return true;
    }

    private void freeToSlab(Slab slab, long block) {
        try {
            Lifecycle.destroy(spec, block);
        } catch (OutOfMemoryError e) {
            slab.setHeld(block, true); // The caller still has it.
            throw e;
        }
        slabs.giveOne(block);
    }

    private void checkOpen() {
        checkCacheOpen();
        engine.checkOpen();
    }

    private void checkCacheOpen() {
        if (closedByUser) {
            throw closed();
        }
    }

    private IllegalStateException closed() {
        return new IllegalStateException("cache " + spec.name() + " is closed");
    }
}
