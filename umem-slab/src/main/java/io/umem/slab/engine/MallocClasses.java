package io.umem.slab.engine;

import io.umem.internal.MallocHeap.SmallBlocks;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** One malloc's caches, each made when it is first needed: one for each grain of small block, and the size classes. */
final class MallocClasses {
    private final Engine engine;
    private final LargeBlocks large;
    private final AtomicReferenceArray<@Nullable Cache> ordinary;
    private final Map<Long, Cache> small = new ConcurrentHashMap<>();

    private final boolean hasRow;

    private volatile SmallBlocks rule = SmallBlocks.DEFAULT;

    MallocClasses(Engine engine, LargeBlocks large) {
        this.engine = engine;
        this.large = large;
        ordinary = new AtomicReferenceArray<>(engine.sizeClasses.count());
        hasRow = engine.registry.claimRow();
    }

    /** Returns whether {@link MallocRow#keyOf} has the key for every size. */
    boolean followsRow() {
        return hasRow && MallocRow.suits(rule);
    }

    /** Returns the cache for a size above 0, or null if that is a large block. */
    @SuppressWarnings("ReferenceEquality") // a record's equals is linked on first use, which allocates
    @Nullable
    Cache cacheOf(long size) {
        SmallBlocks current = rule;
        if (size >= current.limit()) {
            return SizeClasses.isSmall(size) ? cacheOf(size <= 8 ? 8 : Heap.roundUp(size, 16), 1) : null;
        }
        Cache cache = small.get(Math.ceilDiv(size, current.grain()));
        return cache != null && rule == current ? cache : makeSmall(size);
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

    /** The rule can change until this has made its first cache. */
    private synchronized @Nullable Cache makeSmall(long size) {
        if (size >= rule.limit()) {
            return cacheOf(size);
        }
        return small.computeIfAbsent(Math.ceilDiv(size, rule.grain()), grains -> {
            long rounded = grains * rule.grain();
            long alignment = SizeClasses.naturalAlignment(rounded, engine.heap().pageSize());
            CacheSpec spec = new CacheSpec("malloc_small_" + rounded, rounded, alignment, null, null, null, false);
            return followsRow()
                    ? engine.registry.createInRow(spec, rule.perSlab(), large, MallocRow.keyOfSmall(grains))
                    : engine.registry.create(spec, rule.perSlab(), true, large);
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
            cache = hasRow
                    ? engine.registry.createInRow(spec, 1, large, MallocRow.keyOfClass(index))
                    : engine.registry.create(spec, 1, true, large);
            ordinary.set(index, cache);
        }
        return cache;
    }
}
