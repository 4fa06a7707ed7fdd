package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.Headroom;
import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.sync.Mutex;
import io.umem.slab.thread.Pause;
import io.umem.slab.thread.Supply;
import io.umem.slab.thread.ThreadCaches;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * Moves free blocks from bins and depots back to their slabs, and counts them, so that none is ever missing from a sum.
 */
@SuppressWarnings({"GuardedBy", "ReferenceEquality"}) // caches are told apart by identity
final class Ledger {
    private final Mutex lock = new Mutex();
    private final ThreadCaches threads;
    private final LongSupplier clock;

    @GuardedBy("lock")
    private final ArrayList<Destruction> destructions = new ArrayList<>(0); // or ensureCapacity may do nothing

    @GuardedBy("lock")
    private final long[] magazine = new long[Depot.LARGEST_MAGAZINE];

    private volatile long returned;

    /** Where the blocks of one cache are. */
    record Count(Cache cache, SlabLayer.Totals slabs, long inUse, long inThreads, long allocations) {}

    Ledger(ThreadCaches threads, LongSupplier clock) {
        this.threads = threads;
        this.clock = clock;
    }

    /** Runs an eviction, or anything else that must not overlap one. */
    void exclusively(Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }

    /** Runs {@code reader} while no block enters or leaves a bin that exists now. */
    <T> T whilePaused(Function<Pause, T> reader) {
        lock.lock();
        try (Pause pause = threads.pause()) {
            return reader.apply(pause);
        } finally {
            lock.unlock();
        }
    }

    /**
     * Takes a depot's blocks back to the slabs, all or those that were not needed, and returns how many that was. It stops
     * at as many as the depot had, since a destructor may put another in the place of each.
     */
    long retire(Cache cache, boolean all) {
        cache.depot.condemn(all);
        long retired = 0;
        for (int most = cache.depot.count(), count = 1; count > 0 && retired < most; retired += count) {
            count = cache.spec.destructor() == null ? returnSome(cache) : destroyOne(cache);
        }
        return retired;
    }

    /**
     * Returns how many blocks all threads together have ever taken back to the slabs, once those under way are there.
     */
    long returned() {
        lock.lock(); // only to wait for a reaper that has blocks between a depot and their slabs
        lock.unlock();
        return returned;
    }

    List<Count> count(List<Cache> caches) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.COUNT);
        lock.lock();
        try {
            Map<Supply, long[]> bins = new HashMap<>();
            caches.forEach(cache -> bins.put(cache.supply, new long[3]));
            threads.forEachBin(
                    caches.size() == 1 ? caches.getFirst().supply : null, (thread, supply, blocks, allocations) -> {
                        long[] sums = bins.get(supply);
                        if (sums != null) {
                            sums[thread == null ? 0 : 1] += blocks;
                            sums[2] += allocations;
                        }
                    });
            List<Count> counts = new ArrayList<>();
            for (Cache cache : caches) {
                long[] sums = Objects.requireNonNull(bins.get(cache.supply));
                long cached = sums[0] + sums[1] + cache.depot.count();
                for (Destruction each : destructions) {
                    cached += each.cache == cache ? 1 : 0;
                }
                SlabLayer.Totals slabs = cache.slabs.totals();
                long allocations = sums[2] + cache.supply.allocationsOutsideBins();
                counts.add(new Count(cache, slabs, Math.max(0, slabs.taken() - cached), sums[1], allocations));
            }
            return counts;
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether the current thread is inside a destructor that {@link #retire} runs. */
    boolean isDestroying() {
        return includeOwn(destructions());
    }

    /** The same, for the destructor of one cache. */
    boolean isDestroying(Cache cache) {
        return includeOwn(destructionsOf(cache));
    }

    /** Waits for the other threads that are running the cache's destructor, and returns false if one never will end. */
    boolean awaitDestructors(Cache cache) {
        for (Destruction each : destructionsOf(cache)) {
            if (!each.await(false)) {
                return false;
            }
        }
        return true;
    }

    /** Waits a short while for all the destructors that are running, unless the current thread is inside one. */
    void awaitDestructorsBriefly() {
        if (!isDestroying()) {
            for (Destruction each : destructions()) {
                var _ = each.await(true);
            }
        }
    }

    private List<Destruction> destructions() {
        lock.lock();
        try {
            return new ArrayList<>(destructions);
        } finally {
            lock.unlock();
        }
    }

    private List<Destruction> destructionsOf(Cache cache) {
        List<Destruction> some = destructions();
        some.removeIf(each -> each.cache != cache);
        return some;
    }

    private static boolean includeOwn(List<Destruction> some) {
        for (Destruction each : some) {
            if (each.isOnThisThread()) {
                return true;
            }
        }
        return false;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
    private int returnSome(Cache cache) {
        lock.lock();
        try {
            int count = cache.depot.takeCondemned(magazine);
            cache.depot.settle(magazine, count, 0);
            cache.slabs.give(magazine, 0, count);
            returned += count;
            return count;
        } finally {
            lock.unlock();
        }
    }

    private int destroyOne(Cache cache) {
        Destruction destruction = new Destruction(cache, clock);
        long[] block = new long[1];
        lock.lock();
        try {
            destructions.ensureCapacity(destructions.size() + 1);
            if (cache.depot.takeCondemned(block) == 0) {
                return 0;
            }
            destructions.add(destruction);
        } finally {
            lock.unlock();
        }
        int left = 1;
        try {
            // A block that was freed twice must not be destroyed twice; the slab will report it.
            if (cache.slabs.isTaken(block[0])) {
                Lifecycle.destroy(cache.spec, block[0]);
            }
            left = 0;
        } finally {
            finish(destruction, block, left);
        }
        return 1;
    }

    /** Returns the block to its slab, or to the depot if it is {@code left} undestroyed. It needs no Java heap. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
    private void finish(Destruction destruction, long[] block, int left) {
        lock.lock();
        try {
            destructions.remove(destruction);
            destruction.cache.slabs.give(block, left, 1);
            returned += 1 - left;
            destruction.cache.depot.settle(block, 1, left);
        } finally {
            lock.unlock();
            destruction.end();
        }
    }
}
