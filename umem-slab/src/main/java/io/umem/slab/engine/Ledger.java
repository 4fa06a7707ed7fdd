package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.sync.Headroom;
import io.umem.slab.sync.Mutex;
import io.umem.slab.thread.Pause;
import io.umem.slab.thread.Supply;
import io.umem.slab.thread.ThreadCaches;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * Moves free blocks from bins and depots back to their slabs, and counts them, so that none is ever missing from a sum.
 */
@SuppressWarnings({"GuardedBy", "ReferenceEquality"}) // caches and threads are told apart by identity
final class Ledger {
    private final Mutex lock = new Mutex();
    private final ThreadCaches threads;

    @GuardedBy("lock")
    private final ArrayList<Destruction> withDestructors = new ArrayList<>(0); // or ensureCapacity may do nothing

    @GuardedBy("lock")
    private final long[] magazine = new long[Depot.LARGEST_MAGAZINE];

    private volatile long returned;

    /** Where the blocks of one cache are. */
    record Count(Cache cache, SlabLayer.Totals slabs, long inUse, long inThreads, long allocations) {}

    /** Blocks that have left a depot, and on which a thread is running the destructor with no lock held. */
    private static final class Destruction {
        final Cache cache;
        final Thread thread = Thread.currentThread();
        final long[] blocks = new long[64];
        final ArrayList<Thread> waiters = new ArrayList<>();
        int count;

        Destruction(Cache cache) {
            this.cache = cache;
        }
    }

    Ledger(ThreadCaches threads) {
        this.threads = threads;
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

    /** Takes a depot's blocks back to the slabs, all or those that were not needed, and returns how many that was. */
    long retire(Cache cache, boolean all) {
        cache.depot.condemn(all);
        long retired = 0;
        for (int count; (count = cache.spec.destructor() == null ? returnSome(cache) : destroySome(cache)) > 0; ) {
            retired += count;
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
            threads.forEachBin((thread, supply, blocks, allocations) -> {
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
                for (Destruction batch : withDestructors) {
                    cached += batch.cache == cache ? batch.count : 0;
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

    /** Waits until no thread is running the cache's destructor and returns true, unless this one is. */
    boolean awaitDestructors(Cache cache) {
        Thread self = Thread.currentThread();
        boolean interrupted = false;
        try {
            while (true) {
                Destruction awaited = null;
                lock.lock();
                try {
                    for (Destruction batch : withDestructors) {
                        if (batch.cache == cache && batch.thread == self) {
                            return false;
                        }
                        awaited = batch.cache == cache ? batch : awaited;
                    }
                    if (awaited == null) {
                        return true;
                    }
                    awaited.waiters.add(self);
                } finally {
                    lock.unlock();
                }
                interrupted |= Thread.interrupted();
                LockSupport.park(this);
            }
        } finally {
            if (interrupted) {
                self.interrupt();
            }
        }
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

    private int destroySome(Cache cache) {
        Destruction batch = new Destruction(cache);
        long[] blocks = batch.blocks;
        lock.lock();
        try {
            withDestructors.ensureCapacity(withDestructors.size() + 1);
            batch.count = cache.depot.takeCondemned(blocks);
            if (batch.count == 0) {
                return 0;
            }
            withDestructors.add(batch);
        } finally {
            lock.unlock();
        }
        int left = batch.count;
        try {
            for (; left > 0; left--) {
                // A block that was freed twice must not be destroyed twice; the slab will report it.
                if (cache.slabs.isTaken(blocks[left - 1]) && !occursIn(blocks, left, batch.count, blocks[left - 1])) {
                    Lifecycle.destroy(cache.spec, blocks[left - 1]);
                }
            }
        } finally {
            finish(batch, left);
        }
        return batch.count;
    }

    /** Returns the destroyed blocks to their slabs, and the first {@code left}, which are not, to the depot. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
    private void finish(Destruction batch, int left) {
        lock.lock();
        try {
            withDestructors.remove(batch);
            batch.cache.slabs.give(batch.blocks, left, batch.count);
            returned += batch.count - left;
            batch.cache.depot.settle(batch.blocks, batch.count, left);
        } finally {
            lock.unlock();
            for (int i = 0; i < batch.waiters.size(); i++) {
                LockSupport.unpark(batch.waiters.get(i));
            }
        }
    }

    private static boolean occursIn(long[] blocks, int from, int to, long block) {
        for (int i = from; i < to; i++) {
            if (blocks[i] == block) {
                return true;
            }
        }
        return false;
    }
}
