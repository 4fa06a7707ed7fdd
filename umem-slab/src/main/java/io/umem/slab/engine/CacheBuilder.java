package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.ObjectCache;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Collects and checks what an object cache is to be like. */
final class CacheBuilder implements ObjectCache.Builder {
    /** Leaves room to round a size up and to add a redzone. */
    private static final long MAX_SIZE = 1L << 61;

    private final Function<CacheSpec, ObjectCache> factory;
    private final long pageSize;
    private final @Nullable String name;
    private final long size;
    private final long leastAlignment;
    private long alignment;
    private ObjectCache.@Nullable Constructor constructor;
    private ObjectCache.@Nullable Destructor destructor;
    private @Nullable Runnable reclaim;
    private boolean noDebug;

    CacheBuilder(
            Function<CacheSpec, ObjectCache> factory,
            long pageSize,
            @Nullable String name,
            long size,
            long leastAlignment) {
        this.factory = factory;
        this.pageSize = pageSize;
        this.name = name;
        this.size = size;
        this.leastAlignment = leastAlignment;
    }

    @Override
    public ObjectCache.Builder alignment(long alignment) {
        this.alignment = alignment;
        return this;
    }

    @Override
    public ObjectCache.Builder constructor(ObjectCache.Constructor constructor) {
        this.constructor = requireNonNull(constructor, "constructor");
        return this;
    }

    @Override
    public ObjectCache.Builder destructor(ObjectCache.Destructor destructor) {
        this.destructor = requireNonNull(destructor, "destructor");
        return this;
    }

    @Override
    public ObjectCache.Builder reclaim(Runnable reclaim) {
        this.reclaim = requireNonNull(reclaim, "reclaim");
        return this;
    }

    @Override
    public ObjectCache.Builder noDebug() {
        noDebug = true;
        return this;
    }

    @Override
    public ObjectCache build() {
        if (name == null) {
            throw new IllegalArgumentException("a cache needs a name");
        }
        if (size <= 0 || size > MAX_SIZE) {
            throw new IllegalArgumentException("cache " + name + ": the size must be from 1 to 2^61, not " + size);
        }
        long asked = alignment == 0 ? SizeClasses.naturalAlignment(size, pageSize) : alignment;
        long effective = Math.max(asked, leastAlignment);
        if (asked < 0 || Long.bitCount(asked) != 1 || effective > pageSize) {
            throw new IllegalArgumentException("cache " + name + ": the alignment must be a power of two up to "
                    + pageSize + ", not " + (effective > pageSize ? effective : asked));
        }
        Lifecycle.prepare();
        return factory.apply(
                new CacheSpec(name, size, Math.max(effective, 8), constructor, destructor, reclaim, noDebug));
    }
}
