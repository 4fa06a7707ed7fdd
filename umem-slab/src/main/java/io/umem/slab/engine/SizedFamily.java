package io.umem.slab.engine;

import io.umem.slab.heap.Heap;
import io.umem.slab.heap.LargeBlocks;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The blocks of {@code Umem.alloc}, whose size is given again when they are freed. Its caches have the first keys. */
final class SizedFamily {
    private final Engine engine;
    private final SizeClasses classes;
    private final long pageSize;
    private final LargeBlocks large;
    private final Cache[] caches;

    SizedFamily(Engine engine) {
        this.engine = engine;
        classes = engine.sizeClasses;
        pageSize = engine.heap().pageSize();
        large = engine.registry.createFamily("umem_oversize");
        boolean tagged = engine.settings().debug().lite();
        caches = new Cache[classes.count()];
        Arrays.setAll(
                caches,
                i -> engine.registry.create(
                        CacheSpec.ofClass("umem_alloc_", classes.size(i), pageSize), 1, tagged, large));
    }

    static void checkSize(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("negative size: " + size);
        }
    }

    static void checkAlignment(long alignment) {
        if (alignment <= 0 || Long.bitCount(alignment) != 1) {
            throw new IllegalArgumentException("the alignment is not a power of two: " + alignment);
        }
    }

    /** Gives each class a twin, and returns them by the classes' keys. */
    Twin[] addTwins(Sampling sampling) {
        Twin[] twins = new Twin[caches.length + 1];
        for (Cache cache : caches) {
            Cache second = engine.registry.create(cache.spec, 1, false, large);
            cache.twin = new Twin(second, sampling, engine.settings().debug().sample());
            twins[cache.key()] = cache.twin;
        }
        return twins;
    }

    /** Returns the class of a size from 1 to the largest class. */
    Cache cacheOf(long size) {
        return caches[classes.indexOf(size)];
    }

    long alloc(long size) {
        return SizeClasses.isSmall(size) ? cacheOf(size).alloc() : allocLarge(size, 1, false);
    }

    long allocAligned(long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        return cache != null ? cache.alloc() : allocLarge(size, alignment, false);
    }

    void free(long address, long size) {
        if (SizeClasses.isSmall(size)) {
            cacheOf(size).free(address);
        } else {
            freeLarge(address, size, 1);
        }
    }

    void freeAligned(long address, long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        if (cache != null) {
            cache.free(address);
        } else {
            freeLarge(address, size, alignment);
        }
    }

    long confirmAlloc(long address, long size) {
        return cacheOf(size).confirmAlloc(address);
    }

    void confirmFree(long address, long size) {
        cacheOf(size).confirmFree(address);
    }

    String nameOf(long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        return cache != null ? cache.spec.name() : large.name();
    }

    /** Also takes the sizes that are neither small nor large. */
    long allocLarge(long size, long alignment, boolean zeroed) {
        if (size > 0) {
            return LargeAllocation.allocate(engine, large, size, alignment, zeroed);
        }
        checkSize(size);
        if (engine.isClosed()) {
            throw Heap.closedException();
        }
        return 0;
    }

    void freeLarge(long address, long size, long alignment) {
        checkSize(size);
        boolean done = size == 0 ? address == 0 : (address & (alignment - 1)) == 0 && large.free(address, size);
        if (!done) {
            String attempt = "a free of " + size + " bytes" + (alignment > 1 ? " aligned to " + alignment : "");
            engine.faults().report(Diagnosis.of(engine, address, large, null, attempt));
        }
    }

    /** Returns the class of an aligned request, or null if it has none. */
    @Nullable
    Cache cacheOf(long size, long alignment) {
        checkAlignment(alignment);
        int index = classes.indexOf(size, alignment, pageSize);
        return index < 0 ? null : caches[index];
    }
}
