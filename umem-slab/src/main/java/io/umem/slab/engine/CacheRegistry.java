package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.sync.Mutex;
import io.umem.slab.thread.Bins;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes an allocator's caches, lists them, and lends each the lowest free key. */
@SuppressWarnings("GuardedBy") // see Mutex
final class CacheRegistry {
    /** A larger block takes so long to use that its depot's lock does not matter. */
    private static final long LARGEST_IN_A_BIN = 1 << 20;

    /** The last keys are for size classes, which cannot be closed and made again once there are keys to spare. */
    static final int OBJECT_KEY_LIMIT = Bins.KEY_LIMIT - 512;

    private final Mutex lock = new Mutex();
    private final Engine engine;

    @GuardedBy("lock")
    private final Set<Cache> caches = new LinkedHashSet<>();

    @GuardedBy("lock")
    private final List<LargeBlocks> families = new ArrayList<>();

    @GuardedBy("lock")
    private final BitSet usedKeys = new BitSet(Bins.KEY_LIMIT);

    /** Written under the lock, and read with none. */
    private volatile @Nullable Cache[] byKey = new Cache[64];

    @GuardedBy("lock")
    private boolean closed;

    /** What the caches that are gone had counted. */
    @GuardedBy("lock")
    private long pastSlabs;

    @GuardedBy("lock")
    private long pastFailures;

    /** The slabs made and the allocations refused by all caches, closed ones too, so that neither figure ever falls. */
    record History(long slabs, long failures) {}

    CacheRegistry(Engine engine) {
        this.engine = engine;
        usedKeys.set(0, Bins.FIRST_KEY);
    }

    /**
     * Makes a cache. Once the allocator is closed it refuses an object cache, but a size class may still be needed to
     * diagnose a free, and is made closed.
     */
    Cache create(CacheSpec spec, int minPerSlab, boolean exact, @Nullable LargeBlocks family) {
        long size = Heap.roundUp(spec.size(), spec.alignment());
        lock.lock();
        try {
            if (closed && family == null) {
                throw Heap.closedException();
            }
            int free = usedKeys.nextClearBit(0);
            char key = free < (family == null ? OBJECT_KEY_LIMIT : Bins.KEY_LIMIT) && size <= LARGEST_IN_A_BIN
                    ? (char) free
                    : 0;
            if (key >= byKey.length) {
                byKey = Arrays.copyOf(byKey, 2 * byKey.length);
            }
            Cache cache = new Cache(
                    engine, spec, new BlockShape(spec.name(), size, spec.alignment(), minPerSlab, key, exact, family));
            if (closed) {
                cache.slabs.close(true);
                cache.supply.close();
            }
            usedKeys.set(key);
            caches.add(cache);
            byKey[key] = key == 0 ? null : cache;
            return cache;
        } finally {
            lock.unlock();
        }
    }

    LargeBlocks createFamily(String name) {
        LargeBlocks family = new LargeBlocks(engine.heap(), engine.pageMap, name);
        lock.lock();
        try {
            families.add(family);
            return family;
        } finally {
            lock.unlock();
        }
    }

    /** Forgets a closed cache, for which no thread has a bin any more. */
    void remove(Cache cache) {
        lock.lock();
        if (caches.remove(cache)) {
            pastFailures += cache.failures();
            pastSlabs += cache.slabs.created();
            if (cache.shape.key() != 0) {
                byKey[cache.shape.key()] = null;
                usedKeys.clear(cache.shape.key());
            }
        }
        lock.unlock();
    }

    History history() {
        long slabs;
        long failures;
        lock.lock();
        try {
            slabs = pastSlabs;
            failures = pastFailures;
            for (Cache cache : caches) {
                slabs += cache.slabs.created();
                failures += cache.failures();
            }
        } finally {
            lock.unlock();
        }
        return new History(slabs, failures); // whose class may not be loaded under the lock
    }

    /** May return null for a cache that another thread has only just made. */
    @Nullable
    Cache withKey(char key) {
        @Nullable Cache[] known = byKey;
        return key < known.length ? known[key] : null;
    }

    List<Cache> caches() {
        lock.lock();
        try {
            return new ArrayList<>(caches);
        } finally {
            lock.unlock();
        }
    }

    List<LargeBlocks> families() {
        lock.lock();
        try {
            return new ArrayList<>(families);
        } finally {
            lock.unlock();
        }
    }

    void close() {
        lock.lock();
        closed = true;
        lock.unlock();
    }
}
