package io.umem.slab.engine;

import io.umem.slab.heap.Headroom;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** Decides what goes back, and when: on request, on each tick, and before an allocation is refused. */
final class Reaper {
    /** A destructor may free into another cache, whose destructor does the same; this bounds the passes that gain nothing. */
    private static final int MAX_IDLE_PASSES = 16;

    /** Other threads may take what a reap has freed before its caller gets to it. */
    private static final int MAX_ATTEMPTS = 8;

    private final Engine engine;
    private final Ledger ledger;
    private final LongSupplier clock;
    private final long intervalNanos;

    /** When the growth of the heap may next run the reclaim callbacks. */
    private final AtomicLong nextReclaim;

    /** The threads that are reaping. If a callback brings one back here, it runs no more callbacks. */
    private final Set<Long> reaping = ConcurrentHashMap.newKeySet();

    private volatile Runnable relief = () -> {};

    /** What a reap may do. */
    private enum Scope {
        /** Take what fell outside the working set. */
        IDLE,
        /** Take all that disturbs no one: no thread is paused, and no callback runs. */
        MAGAZINES,
        /** Take all that is free. */
        CACHES,
        /** First ask the users to free what they can. */
        RECLAIM
    }

    static {
        var _ = Scope.values(); // the first reap may come when the Java heap is too full to initialize a class
    }

    Reaper(Engine engine, Ledger ledger, LongSupplier clock, long intervalNanos) {
        this.engine = engine;
        this.ledger = ledger;
        this.clock = clock;
        this.intervalNanos = intervalNanos;
        nextReclaim = new AtomicLong(clock.getAsLong());
    }

    void setRelief(Runnable relief) {
        this.relief = relief;
    }

    void reap() {
        Headroom.ensure();
        reap("request", Scope.RECLAIM);
        engine.faults().raiseDeferred();
    }

    void tick() {
        reap("maintenance", Scope.IDLE);
        engine.faults().logDeferred();
    }

    void drain() {
        reap("close", Scope.CACHES);
        engine.faults().logDeferred();
    }

    /**
     * Makes room for an allocation that failed, ever more thoroughly, and returns the first result that is not 0. It goes on
     * while blocks go back, in any thread's reap: one that finds nothing may only have come second.
     */
    long retry(LongSupplier allocation) {
        reap("pressure", Scope.MAGAZINES);
        long returned = ledger.returned();
        long result = allocation.getAsLong();
        boolean progress = true;
        for (int attempt = 0; result == 0 && attempt < MAX_ATTEMPTS && progress; attempt++) {
            reap("pressure", attempt == 0 ? Scope.RECLAIM : Scope.CACHES);
            long before = returned;
            returned = ledger.returned();
            progress = returned != before;
            result = allocation.getAsLong();
        }
        afterAllocating(false);
        return result;
    }

    /** To be called with no lock held, after an allocation that may have grown the heap. It never throws. */
    void noticeGrowth() {
        if (engine.heap().hasGrown()) {
            afterAllocating(true);
        }
    }

    private void afterAllocating(boolean mayReclaim) {
        try {
            long grown = engine.heap().takeGrowth();
            if (grown > 0) {
                engine.monitor().heapGrew(grown, engine.heap().reservedBytes());
            }
            if (grown >= 0 && mayReclaim) {
                reclaimIfDue();
            }
            engine.faults().logDeferred();
        } catch (OutOfMemoryError e) {
            // The caller has a block in hand, which must not be lost for this.
        }
    }

    private void reclaimIfDue() {
        long now = clock.getAsLong();
        long due = nextReclaim.get();
        if (now - due < 0) {
            return;
        }
        List<Cache> caches = engine.registry.caches();
        Long self = Thread.currentThread().threadId();
        if (caches.stream().anyMatch(cache -> cache.spec.reclaim() != null) && reaping.add(self)) {
            try {
                if (nextReclaim.compareAndSet(due, now + intervalNanos)) {
                    reclaim(caches);
                }
            } finally {
                reaping.remove(self);
            }
        }
    }

    private void reap(String cause, Scope scope) {
        long start = clock.getAsLong();
        long committed = engine.heap().figures().committed();
        Long self = Thread.currentThread().threadId();
        boolean outermost = reaping.add(self);
        try {
            if (outermost && scope == Scope.RECLAIM) {
                reclaim(engine.registry.caches());
            }
            if (scope == Scope.RECLAIM || scope == Scope.CACHES) {
                relief.run();
            }
            retire(scope, (outermost || engine.isClosed()) && scope != Scope.MAGAZINES);
        } finally {
            if (outermost) {
                reaping.remove(self);
            }
        }
        boolean all = scope != Scope.IDLE;
        engine.registry.caches().forEach(cache -> cache.slabs.purge(all));
        engine.tagStore.trim();
        engine.heap().trim(all);
        engine.pageMap.trim();
        long released = Math.max(0, committed - engine.heap().figures().committed());
        engine.monitor().reaped(cause, released, clock.getAsLong() - start);
    }

    private void retire(Scope scope, boolean runDestructors) {
        if (scope == Scope.IDLE) {
            ledger.evictIdleThreads();
        } else if (scope != Scope.MAGAZINES) {
            ledger.evictThreads();
        }
        long fewestLeft = Long.MAX_VALUE;
        for (int idlePasses = 0; idlePasses < MAX_IDLE_PASSES; ledger.evictOwnBins()) {
            boolean destroyed = false;
            long left = 0;
            for (Cache cache : engine.registry.caches()) {
                boolean destroys = cache.spec.destructor() != null;
                long count = runDestructors || !destroys ? ledger.retire(cache, scope != Scope.IDLE) : 0;
                destroyed |= destroys && count > 0;
                left += destroys ? cache.slabs.figures().taken() : 0;
            }
            if (!destroyed || scope == Scope.IDLE) {
                break;
            }
            idlePasses += left < fewestLeft ? 0 : 1;
            fewestLeft = Math.min(fewestLeft, left);
        }
    }

    private static void reclaim(List<Cache> caches) {
        for (Cache cache : caches) {
            if (!cache.isClosed()) {
                Lifecycle.reclaim(cache.spec);
            }
        }
    }
}
