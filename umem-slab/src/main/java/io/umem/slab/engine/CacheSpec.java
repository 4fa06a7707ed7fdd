package io.umem.slab.engine;

import io.umem.ObjectCache.Constructor;
import io.umem.ObjectCache.Destructor;
import org.jspecify.annotations.Nullable;

/**
 * What a cache is made from, once it has been checked.
 *
 * @param size what callbacks see, before rounding up to the alignment
 * @param alignment a power of two from 8 to the page size
 */
public record CacheSpec(
        String name,
        long size,
        long alignment,
        @Nullable Constructor constructor,
        @Nullable Destructor destructor,
        @Nullable Runnable reclaim,
        boolean noDebug) {

    /** Describes a size class. */
    static CacheSpec ofClass(String prefix, long size, long pageSize) {
        return new CacheSpec(
                prefix.concat(Long.toString(size)),
                size,
                Math.min(Long.lowestOneBit(size), pageSize),
                null,
                null,
                null,
                false);
    }

    /** Returns whether a buffer has a constructed state, and so is more than memory. */
    boolean hasLifecycle() {
        return constructor != null || destructor != null;
    }
}
