package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap.SmallBlocks;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.sync.Mutex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One family's caches, each made when it is first needed: one for each size class and, in a malloc, one for each grain
 * of small block. It also keeps the table that takes the hit path from a size to a key, which misses fill in.
 */
@SuppressWarnings("GuardedBy") // see Mutex
final class ClassCaches {
    /** The rule of a family that has no small blocks. */
    static final SmallBlocks NO_SMALL_BLOCKS = new SmallBlocks(0, 16, 1);

    /** The sizes up to this each have an entry in a malloc's table, since its limit for small blocks may be odd. */
    private static final int FINE = 256;

    /** Written under the lock and read with none. An entry is a key, or 0, which only ever leads to a miss. */
    final char[] keys;

    private final Mutex lock = new Mutex();
    private final Engine engine;
    private final SizeClasses classes;
    private final LargeBlocks family;
    private final String prefix;
    private final boolean exact;
    private final boolean fine;
    private final @Nullable Cache[] ordinary;

    /** By their block sizes. */
    @GuardedBy("lock")
    private final Map<Long, Cache> small = new HashMap<>();

    /** Written under the lock. It is immutable, so a reader with none sees the old rule or the new. */
    private SmallBlocks rule;

    ClassCaches(Engine engine, LargeBlocks family, String prefix, boolean exact, SmallBlocks rule) {
        this.engine = engine;
        this.family = family;
        this.prefix = prefix;
        this.exact = exact;
        this.rule = rule;
        fine = rule.limit() > 0;
        classes = engine.sizeClasses;
        ordinary = new Cache[classes.count()];
        keys = new char[entryOf(MAX_CLASS_SIZE) + 1];
    }

    /** Returns the entry for a size from 1 to the largest class, in a family with no small blocks. */
    static int coarseEntry(long size) {
        return (int) (size - 1) >>> 3;
    }

    /** The same in a malloc. */
    static int fineEntry(long size) {
        return Math.min((int) (size - 1), coarseEntry(size) + FINE - FINE / 8);
    }

    /** Returns the cache for a size above 0, or null if that is a large block. */
    @Nullable
    Cache cacheOf(long size) {
        Cache known = SizeClasses.isSmall(size) ? engine.registry.withKey(keys[entryOf(size)]) : null;
        return known != null || (!fine && !SizeClasses.isSmall(size)) ? known : cacheOfSlowly(size);
    }

    /** Returns the ordinary cache for a size and an alignment, or null if that is a large block. */
    @Nullable
    Cache cacheOf(long size, long alignment) {
        if (SizeClasses.isSmall(size) && alignment <= engine.heap().pageSize()) {
            Cache known = fine ? null : cacheIfAligned(size, alignment);
            known = known != null ? known : cacheIfAligned(Heap.roundUp(size, alignment), alignment);
            if (known != null) {
                return known;
            }
        }
        int index = classes.indexOf(size, alignment);
        Cache cache = index < 0 ? null : ordinary[index]; // Safe with no lock: see Cache.liveKey.
        if (cache != null || index < 0) {
            return cache;
        }
        Headroom.ensure();
        lock.lock();
        try {
            return ordinary(index);
        } finally {
            lock.unlock();
        }
    }

    /** Replaces the rule for small blocks and returns true, unless there has been one. */
    boolean configure(SmallBlocks next) {
        lock.lock();
        boolean allowed = small.isEmpty();
        if (allowed) {
            rule = next;
            Arrays.fill(keys, (char) 0);
        }
        lock.unlock();
        return allowed;
    }

    /** Returns the caches of small blocks, or the others. */
    List<Cache> caches(boolean ofSmallBlocks) {
        lock.lock();
        try {
            List<Cache> caches = new ArrayList<>(ofSmallBlocks ? small.values() : Arrays.asList(ordinary));
            caches.removeIf(cache -> cache == null);
            return caches;
        } finally {
            lock.unlock();
        }
    }

    boolean isSmall(Cache cache) {
        lock.lock();
        try {
            return cache.equals(small.get(cache.shape.size()));
        } finally {
            lock.unlock();
        }
    }

    /** Asks the table of keys, which takes a third of the time that a search of the classes does. */
    private @Nullable Cache cacheIfAligned(long size, long alignment) {
        Cache cache = size >= rule.limit() ? cacheOf(size) : null;
        return cache != null && cache.shape.alignment() >= alignment ? cache : null;
    }

    private int entryOf(long size) {
        return fine ? fineEntry(size) : coarseEntry(size);
    }

    private @Nullable Cache cacheOfSlowly(long size) {
        if (!SizeClasses.isSmall(size) && size >= rule.limit()) {
            return null; // A rule that changes at this moment may apply to this block or not.
        }
        Headroom.ensure();
        lock.lock();
        try {
            if (size < rule.limit()) {
                return enter(size, small(Math.ceilDiv(size, rule.grain()) * rule.grain()));
            }
            int index = indexOf(size);
            if (index < 0) {
                return null;
            }
            // The whole class is entered at once, or each new size would look to the JIT like a miss.
            Cache cache = ordinary(index);
            if (cache.shape.key() == 0) {
                return cache;
            }
            long least = Math.max(rule.limit(), index == 0 ? 1 : classes.size(index - 1) + 1);
            for (long each = classes.size(index); each >= least; each -= fine && each <= FINE ? 1 : 8) {
                if (indexOf(each) == index) {
                    enter(each, cache);
                }
            }
            return enter(size, cache);
        } finally {
            lock.unlock();
        }
    }

    /** A malloc aligns each block above 8 bytes as if its size were rounded up to 16. */
    private int indexOf(long size) {
        return classes.indexOf(fine && size > 8 && SizeClasses.isSmall(size) ? Heap.roundUp(size, 16) : size, 1);
    }

    /** An entry that stands for sizes on both sides of the limit for small blocks stays empty. */
    private Cache enter(long size, Cache cache) {
        boolean mixed = size > FINE && rule.limit() % 8 != 1 && coarseEntry(size) == coarseEntry(rule.limit());
        if (SizeClasses.isSmall(size) && !mixed) {
            keys[entryOf(size)] = cache.shape.key();
        }
        return cache;
    }

    private Cache ordinary(int index) {
        Cache cache = ordinary[index];
        if (cache == null) {
            CacheSpec spec =
                    CacheSpec.ofClass(prefix, classes.size(index), engine.heap().pageSize());
            cache = engine.registry.create(spec, 1, exact, family);
            ordinary[index] = cache;
        }
        return cache;
    }

    private Cache small(long size) {
        Cache cache = small.get(size);
        if (cache == null) {
            long alignment = SizeClasses.naturalAlignment(size, engine.heap().pageSize());
            String name = prefix.concat("small_").concat(Long.toString(size));
            cache = engine.registry.create(
                    new CacheSpec(name, size, alignment, null, null, null, false), rule.perSlab(), exact, family);
            small.put(size, cache);
        }
        return cache;
    }
}
