package io.umem.slab.engine;

import io.umem.internal.Headroom;
import io.umem.internal.UmemLog;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches.Reach;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Decides what goes back, and when: on request, on each tick, and before an allocation is refused. */
final class Reaper {
    /**
     * A destructor may free into another cache, whose destructor does the same; this bounds the passes that gain
     * nothing.
     */
    static final int MAX_IDLE_PASSES = 16;

    /** Other threads may take what a reap has freed before its caller gets to it. */
    private static final int MAX_ATTEMPTS = 8;

    /** A heap that grows by less than this between ticks is left to them. */
    private static final long LEAST_GROWTH = 64 << 20;

    private final Engine engine;
    private final Ledger ledger;
    private final LongSupplier clock;
    private final long intervalNanos;

    /** When the growth of the heap may next run the reclaim callbacks. */
    private final AtomicLong nextReclaim;

    /** The threads that are reaping. If a callback brings one back here, it runs no reclaim callback again. */
    private final Set<Long> reaping = ConcurrentHashMap.newKeySet();

    private volatile @Nullable Runnable drainHook;

    /** The fewest bytes that an allocation has found committed since the last trim, or call for relief. */
    private volatile long lowWater;

    private volatile boolean wantsRelief;

    /** What a reap may do. */
    private enum Scope {
        /** Take what fell outside the working set. */
        IDLE(Reach.IDLE),
        /** Take all that disturbs no one: no thread is paused, and no callback runs. */
        QUIET(Reach.UNATTENDED),
        /** Take all that is free. */
        CACHES(Reach.ALL),
        /** The same for a close, which has to finish even inside a destructor. */
        CLOSE(Reach.ALL),
        /** First ask the users to free what they can. */
        RECLAIM(Reach.ALL);

        final Reach reach;

        Scope(Reach reach) {
            this.reach = reach;
        }
    }

    static {
        FirstUse.initialize(Scope.class);
    }

    Reaper(Engine engine, Ledger ledger, LongSupplier clock, long intervalNanos) {
        this.engine = engine;
        this.ledger = ledger;
        this.clock = clock;
        this.intervalNanos = intervalNanos;
        nextReclaim = new AtomicLong(clock.getAsLong());
    }

    void setDrainHook(Runnable drainHook) {
        this.drainHook = drainHook;
    }

    void reap() {
        Headroom.ensure();
        reap("request", Scope.RECLAIM);
        engine.faults().raiseDeferred();
    }

    void tick() {
        Headroom.ensure();
        reap("maintenance", Scope.IDLE);
        engine.faults().logDeferred();
    }

    /** Returns whether the heap has grown so much that {@link #relieve} should not wait for a tick. */
    boolean wantsRelief() {
        return wantsRelief;
    }

    /**
     * When a program's sizes shift, a few survivors pin each old slab while the heap grows for the new sizes. This
     * empties the depots, whose scattered blocks do the same, and purges around the survivors, in the slabs that are at
     * least half free. It stops once the heap, its free segments aside, is half as large again as what is in use. It
     * begins with the largest blocks, whose gaps give the most for a system call.
     */
    void relieve() {
        relieve(0, true);
    }

    /** Leaves at least {@code floor} bytes committed. */
    private void relieve(long floor, boolean mayWait) {
        wantsRelief = false;
        if (engine.heap().committedBytes() > goalOfRelief()) {
            FirstUse.ensure(FirstUse.RELIEF);
            List<Cache> caches = engine.registry.caches();
            for (Cache cache : caches) {
                if (cache.shape.family() != null) { // An object cache's free buffers last until a reap.
                    ledger.retire(cache, true);
                }
            }
            long goal = Math.max(floor, goalOfRelief());
            caches.sort(Comparator.comparingLong(cache -> -cache.shape.size()));
            engine.heap().trimmer().trimInside(mayWait, () -> caches.forEach(cache -> cache.slabs.purgeSparse(goal)));
            engine.faults().logDeferred();
        }
    }

    void drain() {
        reap("close", Scope.CLOSE);
        engine.faults().logDeferred();
    }

    /**
     * Makes room for an allocation that failed, ever more thoroughly, and returns the first result that is not 0. It
     * goes on while memory goes back, in any thread's reap: one that finds nothing may only have come second.
     */
    long retry(LongSupplier allocation) {
        reap("pressure", Scope.QUIET);
        long returned = ledger.returned();
        long result = allocation.getAsLong();
        boolean progress = true;
        for (int attempt = 0; result == Bins.NONE && attempt < MAX_ATTEMPTS && progress; attempt++) {
            long released = reap("pressure", attempt == 0 ? Scope.RECLAIM : Scope.CACHES);
            long before = returned;
            returned = ledger.returned();
            progress = returned != before || released > 0;
            result = allocation.getAsLong();
            if (result == Bins.NONE && !progress) {
                ledger.awaitDestructorsBriefly();
                progress = ledger.returned() != returned;
            }
        }
        if (result == Bins.NONE) {
            purgeTails();
            result = allocation.getAsLong();
        }
        if (result == Bins.NONE) {
            engine.threads.noteRefusal();
        }
        afterAllocation(false);
        return result;
    }

    /** To be called with no lock held, after an allocation that may have reached the heap. */
    void afterAllocation() {
        afterAllocation(true);
    }

    /** To be called with no lock held, after a free that may have reached a slab or the heap. It reports no fault. */
    void afterFree() {
        try {
            engine.heap().trimmer().trimIfDue();
        } catch (OutOfMemoryError e) {
            // The free has succeeded, and the next one will try again.
        }
    }

    private void afterAllocation(boolean mayReclaim) {
        try {
            long grown = engine.heap().takeGrowth();
            if (grown > 0) {
                engine.monitor().heapGrew(grown, engine.heap().reservedBytes());
            }
            if (grown != Heap.NOT_ASKED && mayReclaim) {
                reclaimIfDue();
            }
            watchForGrowth();
            if (engine.threads.takeCrowding()) {
                FirstUse.ensure(FirstUse.CROWDING);
                ledger.exclusively(() -> engine.threads.evict(Reach.IDLE));
            }
            engine.heap().trimmer().trimIfDue();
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
        boolean any = false;
        for (Cache cache : caches) {
            any |= cache.spec.reclaim() != null;
        }
        Long self = Thread.currentThread().threadId();
        if (any && !reaping.contains(self)) {
            try {
                reaping.add(self);
                if (nextReclaim.compareAndSet(due, now + intervalNanos)) {
                    reclaim(caches);
                }
            } finally {
                reaping.remove(self);
            }
        }
    }

    /** Returns by how much the committed bytes fell. */
    private long reap(String cause, Scope scope) {
        FirstUse.ensure(FirstUse.REAP);
        long start = clock.getAsLong();
        long committed = engine.heap().committedBytes();
        Long self = Thread.currentThread().threadId();
        boolean outermost = !reaping.contains(self);
        try {
            reaping.add(self);
            if (outermost && scope == Scope.RECLAIM) {
                reclaim(engine.registry.caches());
            }
            drainWrapper(scope);
            boolean last = scope == Scope.CLOSE && engine.isClosed();
            retire(scope, scope != Scope.QUIET && (outermost || last || !ledger.isDestroying()));
        } finally {
            if (outermost) {
                reaping.remove(self);
            }
        }
        trim(scope != Scope.IDLE);
        long released = Math.max(0, committed - engine.heap().committedBytes());
        UmemLog.flush();
        engine.monitor().reaped(cause, released, clock.getAsLong() - start);
        return released;
    }

    /** Takes free blocks from bins to depots, and from depots to slabs. */
    private void retire(Scope scope, boolean runDestructors) {
        ledger.exclusively(() -> engine.threads.evict(scope.reach));
        long fewestLeft = Long.MAX_VALUE;
        for (int idlePasses = 0; idlePasses < MAX_IDLE_PASSES; ) {
            boolean destroyed = false;
            long left = 0;
            for (Cache cache : engine.registry.caches()) {
                boolean destroys = cache.spec.destructor() != null;
                long count = runDestructors || !destroys ? ledger.retire(cache, scope != Scope.IDLE) : 0;
                destroyed |= destroys && count > 0;
                left += destroys ? cache.slabs.totals().taken() : 0;
            }
            if (!destroyed || scope == Scope.IDLE) {
                break;
            }
            idlePasses += left < fewestLeft ? 0 : 1;
            fewestLeft = Math.min(fewestLeft, left);
            // Next comes what the destructors freed.
            drainWrapper(scope);
            ledger.exclusively(() -> engine.threads.evict(Reach.NEARBY));
        }
    }

    private void drainWrapper(Scope scope) {
        Runnable wrapper = drainHook;
        if (wrapper != null && scope.reach == Reach.ALL) {
            wrapper.run();
        }
    }

    /** This comes last of all, since it breaks up huge pages that are in use. */
    private void purgeTails() {
        FirstUse.ensure(FirstUse.TAILS);
        List<LargeBlocks> families = engine.registry.families();
        engine.heap().trimmer().trimInside(true, () -> families.forEach(LargeBlocks::purgeTails));
    }

    /** Gives back the pages and records that nothing uses now. */
    private void trim(boolean all) {
        List<Cache> caches = engine.registry.caches();
        engine.registry.families().forEach(LargeBlocks::giveUpRoom);
        long used = all ? 0 : usedBytes(); // only a tick needs it, and it visits every large block
        engine.heap().trimmer().trim(all, used, () -> caches.forEach(cache -> cache.slabs.purge(all)));
        lowWater = engine.heap().committedBytes();
        engine.stateBytes.trim();
        engine.pageMap.trim();
    }

    /** Returns about how much of the heap is out of the slabs, or in large blocks. */
    private long usedBytes() {
        long used = 0;
        for (Cache cache : engine.registry.caches()) {
            used += cache.slabs.totals().taken() * cache.shape.size();
        }
        for (LargeBlocks family : engine.registry.families()) {
            used += family.sums().segmentBytes();
        }
        return used;
    }

    private long goalOfRelief() {
        return usedBytes() / 2 * 3 + engine.heap().figures().spare();
    }

    /** With no maintenance the caller pays for a relief, so it purges only enough to gain on the growth. */
    private void watchForGrowth() {
        long committed = engine.heap().committedBytes();
        long growth = committed - lowWater;
        if (growth < 0) {
            lowWater = committed;
        } else if (growth > Math.max(LEAST_GROWTH, committed / 32)) {
            lowWater = committed;
            if (intervalNanos == 0) {
                relieve(committed - 2 * growth, false);
            } else {
                wantsRelief = true;
                engine.maintenance.wake();
            }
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
