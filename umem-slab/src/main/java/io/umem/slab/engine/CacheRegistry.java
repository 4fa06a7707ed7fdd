package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.slabs.BlockShape;
import io.umem.slab.slabs.BlockShape.Tags;
import io.umem.slab.slabs.PlainTable;
import io.umem.slab.slabs.TagTable;
import io.umem.slab.thread.Bins;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Makes an allocator's caches, lists them, and lends each the lowest free key. */
final class CacheRegistry {
    private static final int MAX_KEYS = 1 << 16;

    /** For their scrambles, the mallocs of the process are numbered down from -1. Other caches go by their keys. */
    private static final AtomicLong MALLOCS = new AtomicLong();

    private final Engine engine;

    @GuardedBy("this")
    private final Set<Cache> caches = new LinkedHashSet<>();

    @GuardedBy("this")
    private final List<LargeBlocks> families = new ArrayList<>();

    @GuardedBy("this")
    private final Map<LargeBlocks, Long> sharedScrambles = new HashMap<>();

    @GuardedBy("this")
    private final BitSet usedKeys = new BitSet();

    /** Written under the lock. Whoever holds a block of a cache sees its entry. */
    private volatile @Nullable Cache[] byKey = new Cache[Bins.FIRST_KEYS];

    @GuardedBy("this")
    private boolean closed;

    @GuardedBy("this")
    private boolean rowIsFree;

    CacheRegistry(Engine engine) {
        this.engine = engine;
        usedKeys.set(0); // it stands for none
        usedKeys.set(Bins.STOP_KEY);
        rowIsFree = engine.sizeClasses.isDefault();
        usedKeys.set(MallocRow.FIRST_KEY, rowIsFree ? MallocRow.END_KEY : MallocRow.FIRST_KEY);
    }

    /** Makes a cache with the lowest free key, or with none if there is none. */
    synchronized Cache create(CacheSpec spec, int minPerSlab, boolean tagged, @Nullable LargeBlocks family) {
        int free = usedKeys.nextClearBit(0);
        return create(spec, minPerSlab, Tags.of(tagged), family, free < MAX_KEYS ? free : 0);
    }

    /** Makes a cache of the malloc that has {@linkplain #claimRow the row}. */
    synchronized Cache createInRow(CacheSpec spec, int minPerSlab, LargeBlocks family, int key) {
        return create(spec, minPerSlab, Tags.FRONT_TABLE, family, key);
    }

    /** Gives the keys of {@link MallocRow} to the first who asks, if the size classes are the default ones. */
    synchronized boolean claimRow() {
        boolean claimed = rowIsFree;
        rowIsFree = false;
        return claimed;
    }

    @GuardedBy("this")
    private Cache create(CacheSpec spec, int minPerSlab, Tags tags, @Nullable LargeBlocks family, int key) {
        if (closed) {
            throw Heap.closedException();
        }
        if (key >= byKey.length) {
            byKey = Arrays.copyOf(byKey, 2 * byKey.length);
        }
        long size = Heap.roundUp(spec.size(), spec.alignment());
        long scramble = tags == Tags.NONE
                ? PlainTable.scramble(key)
                : sharedScrambles.getOrDefault(family, TagTable.scramble(key));
        BlockShape shape = new BlockShape(spec.name(), size, spec.alignment(), minPerSlab, key, tags, scramble);
        Cache cache = new Cache(engine, spec, shape, family);
        usedKeys.set(key);
        caches.add(cache);
        if (key != 0) {
            byKey[key] = cache;
        }
        return cache;
    }

    /** Returns a scramble that is new to the process, and that the family's caches will share. */
    synchronized long shareScramble(LargeBlocks family) {
        long scramble = TagTable.scramble(MALLOCS.decrementAndGet());
        sharedScrambles.put(family, scramble);
        return scramble;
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
