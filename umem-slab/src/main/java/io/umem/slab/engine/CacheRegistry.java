package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.PlainTable;
import io.umem.slab.thread.Bins;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes an allocator's caches, lists them, and lends each the lowest free key. */
final class CacheRegistry {
    private static final int MAX_KEYS = 1 << 16;

    private final Engine engine;

    @GuardedBy("this")
    private final Set<Cache> caches = new LinkedHashSet<>();

    @GuardedBy("this")
    private final List<LargeBlocks> families = new ArrayList<>();

    @GuardedBy("this")
    private final BitSet usedKeys = new BitSet();

    /** Written under the lock. Whoever holds a block of a cache sees its entry. */
    private volatile @Nullable Cache[] byKey = new Cache[128];

    @GuardedBy("this")
    private boolean closed;

    CacheRegistry(Engine engine) {
        this.engine = engine;
        usedKeys.set(0); // it stands for none
        usedKeys.set(Bins.STOP_KEY);
    }

    /**
     * Makes a cache.
     *
     * @param tagFamily see {@link BlockShape#family}
     */
    synchronized Cache create(CacheSpec spec, int minPerSlab, int tagFamily, @Nullable LargeBlocks family) {
        if (closed) {
            throw Heap.closedException();
        }
        int free = usedKeys.nextClearBit(0);
        int key = free < MAX_KEYS ? free : 0;
        if (key >= byKey.length) {
            byKey = Arrays.copyOf(byKey, 2 * byKey.length);
        }
        long size = Heap.roundUp(spec.size(), spec.alignment());
        long scramble = family != null ? SizeClasses.SCRAMBLE : PlainTable.scramble(key);
        BlockShape shape = new BlockShape(spec.name(), size, spec.alignment(), minPerSlab, key, tagFamily, scramble);
        Cache cache = new Cache(engine, spec, shape, family);
        usedKeys.set(key);
        caches.add(cache);
        if (key != 0) {
            byKey[key] = cache;
        }
        return cache;
    }

    synchronized LargeBlocks createFamily(String name) {
        LargeBlocks family = new LargeBlocks(engine.heap(), name);
        families.add(family);
        return family;
    }

    /** Forgets a closed cache, for which no thread has a bin any more. */
    synchronized void remove(Cache cache) {
        if (caches.remove(cache) && cache.key() != 0) {
            byKey[cache.key()] = null;
            usedKeys.clear(cache.key());
        }
    }

    @Nullable
    Cache withKey(int key) {
        @Nullable Cache[] known = byKey;
        return key < known.length ? known[key] : null;
    }

    synchronized List<Cache> caches() {
        return new ArrayList<>(caches);
    }

    synchronized List<LargeBlocks> families() {
        return List.copyOf(families);
    }

    synchronized void close() {
        closed = true;
    }
}
