package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Headroom;
import io.umem.slab.magazine.Magazine;
import io.umem.slab.thread.Pause;
import io.umem.slab.thread.ThreadCaches;
import java.util.ArrayList;
import java.util.function.Function;

/** Moves free blocks from thread caches and magazines back to their slabs, so that none is ever missing from a sum. */
final class Ledger {
    private final ThreadCaches threads;

    @GuardedBy("this")
    private final ArrayList<Batch> withDestructors = new ArrayList<>();

    @GuardedBy("this")
    private long returned;

    /** Blocks that have left a depot, and on which a thread is running the destructor with no lock held. */
    private static final class Batch {
        final Cache cache;
        final Thread thread = Thread.currentThread();
        int count;

        Batch(Cache cache) {
            this.cache = cache;
        }
    }

    Ledger(ThreadCaches threads) {
        this.threads = threads;
    }

    /** Condemns what every thread has cached. */
    synchronized void evictThreads() {
        threads.evictAll();
    }

    synchronized void evictIdleThreads() {
        threads.evictIdle();
    }

    synchronized void evictOwnBins() {
        threads.evictOwn();
    }

    synchronized void evictBins(Cache cache) {
        threads.evictBins(cache.supply);
    }

    synchronized void closeThreads() {
        threads.close();
    }

    /** Runs {@code reader} while no block enters or leaves a thread cache that exists now. */
    synchronized <T> T whilePaused(Function<Pause, T> reader) {
        Headroom.ensure();
        try (Pause pause = threads.pause()) {
            return reader.apply(pause);
        }
    }

    /** Takes a cache's spare magazines, or all of them, back to the slabs, and returns how many blocks that was. */
    long retire(Cache cache, boolean all) {
        synchronized (this) {
            cache.magazines.condemnSpare(all);
        }
        long retired = 0;
        for (int count; (count = cache.spec.destructor() == null ? returnOne(cache) : destroyOne(cache)) > 0; ) {
            retired += count;
        }
        return retired;
    }

    /** Returns how many blocks all threads together have ever taken back to the slabs. */
    synchronized long returned() {
        return returned;
    }

    /** Returns the blocks of a cache that are with a destructor. */
    synchronized long inTransit(Cache cache) {
        long count = 0;
        for (Batch batch : withDestructors) {
            count += batch.cache == cache ? batch.count : 0;
        }
        return count;
    }

    /** Waits until no other thread is running the cache's destructor, and returns whether this one is not either. */
    synchronized boolean awaitDestructors(Cache cache) {
        boolean interrupted = false;
        while (inTransit(cache) > 0 && !isDestroying(cache)) {
            try {
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return inTransit(cache) == 0;
    }

    @GuardedBy("this")
    private boolean isDestroying(Cache cache) {
        return withDestructors.stream().anyMatch(b -> b.cache == cache && b.thread == Thread.currentThread());
    }

    private synchronized int returnOne(Cache cache) {
        Magazine magazine = cache.magazines.takeCondemned();
        if (magazine == null) {
            return 0;
        }
        cache.slabs.give(magazine.rounds(), 0, magazine.count());
        returned += magazine.count();
        return magazine.count();
    }

    private int destroyOne(Cache cache) {
        Batch batch = new Batch(cache);
        Magazine magazine;
        synchronized (this) {
            withDestructors.ensureCapacity(withDestructors.size() + 1);
            magazine = cache.magazines.takeCondemned();
            if (magazine == null) {
                return 0;
            }
            batch.count = magazine.count();
            withDestructors.add(batch);
        }
        long[] blocks = magazine.rounds();
        sort(blocks, batch.count);
        int left = batch.count;
        try {
            for (; left > 0; left--) {
                // A block that was freed twice must not be destroyed twice; the slab will report it.
                long block = blocks[left - 1];
                if ((left == batch.count || block != blocks[left]) && cache.slabs.isTaken(block)) {
                    Lifecycle.destroy(cache.spec, block);
                }
            }
        } finally {
            synchronized (this) {
                withDestructors.remove(batch);
                notifyAll();
                cache.slabs.give(blocks, left, batch.count - left);
                returned += batch.count - left;
                cache.magazines.condemn(magazine, left);
            }
        }
        return batch.count;
    }

    /** A Shell sort, since the library's may allocate, and fail halfway with blocks missing from the array. */
    private static void sort(long[] blocks, int count) {
        for (int gap = count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11) {
            for (int i = gap; i < count; i++) {
                long block = blocks[i];
                int j = i;
                for (; j >= gap && blocks[j - gap] > block; j -= gap) {
                    blocks[j] = blocks[j - gap];
                }
                blocks[j] = block;
            }
        }
    }
}
