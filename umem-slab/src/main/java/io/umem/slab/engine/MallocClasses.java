package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import io.umem.internal.MallocHeap.SmallBlocks;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** One malloc's caches, each made when it is first needed: one for each grain of small block, and the size classes. */
final class MallocClasses {
    private static final int EXACT_SIZES = 1024;

    private final Engine engine;
    private final LargeBlocks large;
    private final int tagFamily;
    private final AtomicReferenceArray<@Nullable Cache> ordinary;
    private final Map<Long, Cache> small = new ConcurrentHashMap<>();

    /** The key for each {@link #slotOf slot} that has been asked for. A reader that sees a stale 0 just asks again. */
    private final char[] keys = new char[slotOf(MAX_CLASS_SIZE) + 1];

    private volatile SmallBlocks rule = SmallBlocks.DEFAULT;

    MallocClasses(Engine engine, LargeBlocks large, int tagFamily) {
        this.engine = engine;
        this.large = large;
        this.tagFamily = tagFamily;
        ordinary = new AtomicReferenceArray<>(engine.sizeClasses.count());
    }

    /** Each size up to 1,024 has a slot, since the limit for small blocks can be anywhere; then each 16 share one. */
    static int slotOf(int size) {
        return Math.min(size, EXACT_SIZES - EXACT_SIZES / 16 + ((size + 15) >>> 4));
    }

    char[] keys() {
        return keys;
    }

    /** Returns the cache for a size above 0, or null if that is a large block. */
    @Nullable
    Cache cacheOf(long size) {
        if (!SizeClasses.isSmall(size)) {
            return size < rule.limit() ? resolve(size) : null;
        }
        Cache cache = engine.registry.withKey(keys[slotOf((int) size)]);
        return cache != null ? cache : resolve(size);
    }

    /** Returns the ordinary cache for a size and an alignment, or null if that is a large block. */
    @Nullable
    Cache cacheOf(long size, long alignment) {
        int index = engine.sizeClasses.indexOf(size, alignment, engine.heap().pageSize());
        return index < 0 ? null : ordinary(index);
    }

    boolean isSmall(Cache cache) {
        return cache.blockSize() % rule.grain() == 0 && small.get(cache.blockSize() / rule.grain()) == cache;
    }

    boolean hasSmall() {
        return !small.isEmpty();
    }

    synchronized boolean configure(SmallBlocks rule) {
        if (hasSmall()) {
            return false;
        }
        this.rule = rule;
        Arrays.fill(keys, (char) 0);
        return true;
    }

    List<Cache> smallCaches() {
        return List.copyOf(small.values());
    }

    List<Cache> ordinaryCaches() {
        List<Cache> caches = new ArrayList<>();
        for (int i = 0; i < ordinary.length(); i++) {
            Cache cache = ordinary.get(i);
            if (cache != null) {
                caches.add(cache);
            }
        }
        return caches;
    }

    private synchronized @Nullable Cache resolve(long size) {
        int limit = rule.limit();
        Cache cache = size < limit ? small(Math.ceilDiv(size, rule.grain())) : cacheOf(size <= 8 ? 8 : up16(size), 1);
        boolean straddlesLimit = size > EXACT_SIZES && up16(size) >= limit && up16(size) - 15 < limit;
        if (cache != null && SizeClasses.isSmall(size) && !straddlesLimit) {
            keys[slotOf((int) size)] = (char) cache.key();
        }
        return cache;
    }

    private Cache small(long grains) {
        return small.computeIfAbsent(grains, _ -> {
            long size = grains * rule.grain();
            long alignment = SizeClasses.naturalAlignment(size, engine.heap().pageSize());
            CacheSpec spec = new CacheSpec("malloc_small_" + size, size, alignment, null, null, null, false);
            return engine.registry.create(spec, rule.perSlab(), tagFamily, large);
        });
    }

    private Cache ordinary(int index) {
        Cache cache = ordinary.get(index);
        return cache != null ? cache : makeOrdinary(index);
    }

    private synchronized Cache makeOrdinary(int index) {
        Cache cache = ordinary.get(index);
        if (cache == null) {
            CacheSpec spec = CacheSpec.ofClass(
                    "malloc_", engine.sizeClasses.size(index), engine.heap().pageSize());
            cache = engine.registry.create(spec, 1, tagFamily, large);
            ordinary.set(index, cache);
        }
        return cache;
    }

    private static long up16(long size) {
        return Heap.roundUp(size, 16);
    }
}
