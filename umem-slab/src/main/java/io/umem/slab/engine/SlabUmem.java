package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.slab.scope.Scopes;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Tenant;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadTable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * The allocator with no debugging beyond {@code lite}: the family of blocks whose size is given again when they are
 * freed. Each hit path makes one call at most, as its last step, since a call in the middle costs every hit its
 * registers.
 */
public sealed class SlabUmem extends AbstractUmem implements Misses {
    private final ClassCaches classes;
    private final LargeCache large;
    private final PageMap pageMap;
    private final char[] keys;
    private final long salt;
    private final boolean exact;

    /** Threads that race to make it each make one, and any will do. */
    private @Nullable Runnable openCheck;

    private SlabUmem(Engine engine) {
        super(engine);
        exact = engine.settings().debug().lite();
        large = new LargeCache(engine, "umem_oversize");
        classes = new ClassCaches(engine, large.blocks, "umem_alloc_", exact, ClassCaches.NO_SMALL_BLOCKS);
        pageMap = engine.pageMap;
        keys = classes.keys;
        salt = engine.threads.salt();
    }

    public static SlabUmem over(Engine engine) {
        return engine.settings().debug().lite() ? Lite.create(engine) : new SlabUmem(engine);
    }

    @Override
    public long alloc(long size) {
        return alloc(size, false);
    }

    @Override
    public void free(long address, long size) {
        free(address, size, false);
    }

    final long alloc(long size, boolean exact) {
        long[] area = ThreadTable.find(salt);
        long block = SizeClasses.isSmall(size) ? Bins.pop(area, keys[ClassCaches.coarseEntry(size)], exact) : Bins.NONE;
        return block > 0 ? block : Misses.alloc(this, size, area, block);
    }

    final void free(long address, long size, boolean exact) {
        long[] area = ThreadTable.find(salt);
        int outcome = Bins.REFUSED;
        if (SizeClasses.isSmall(size)) {
            char key = keys[ClassCaches.coarseEntry(size)];
            Tenant slab = pageMap.peek(address);
            if (slab != null && slab.key == key) {
                outcome = Bins.push(area, key, exact, slab, address);
            }
        }
        if (outcome != Bins.PUSHED) {
            Misses.free(this, address, size, area, outcome);
        }
    }

    @Override
    public long zalloc(long size) {
        if (!SizeClasses.isSmall(size)) {
            return allocLarge(size, 1, true);
        }
        long address = alloc(size);
        if (address != NULL) {
            NativeMemory.zeroBlock(address, size);
        }
        return address;
    }

    @Override
    public long allocAligned(long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        return cache != null ? cache.alloc() : allocLarge(size, alignment, false);
    }

    @Override
    public void freeAligned(long address, long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        if (cache != null) {
            cache.free(address);
        } else {
            freeLarge(address, size, alignment);
        }
    }

    /** Small segments share blocks, unless each is to be checked by itself. */
    @Override
    public Arena newConfinedArena() {
        engine().checkOpen();
        if (exact) {
            return Scopes.confined(this);
        }
        Runnable check = openCheck;
        if (check == null) {
            Headroom.ensure();
            check = engine()::checkOpen; // on first use, since a lambda would cost every start-up a millisecond
            openCheck = check;
        }
        return Scopes.packed(this, check);
    }

    @Override
    public ObjectCache newCache(CacheSpec spec) {
        Headroom.ensure();
        return new SlabObjectCache(engine(), engine().registry.create(spec, 1, exact && !spec.noDebug(), null));
    }

    @Override
    public MallocHeap newMallocHeap() {
        Headroom.ensure();
        return new SlabMalloc(engine());
    }

    @Override
    public Inspector inspector() {
        Headroom.ensure();
        return new EngineInspector(engine());
    }

    /** Returns the name of the cache, or of the large blocks, that serves such a request. */
    public String cacheName(long size, long alignment) {
        Cache cache = cacheOf(size, alignment);
        return cache != null ? cache.spec.name() : large.blocks.name();
    }

    /** Returns the alignment that a block of {@code size} is promised. */
    public long naturalAlignment(long size) {
        return SizeClasses.naturalAlignment(size, engine().heap().pageSize());
    }

    @Override
    public final long allocSlowly(long size, long[] area, long popped) {
        Cache cache = SizeClasses.isSmall(size) ? classes.cacheOf(size) : null;
        if (cache == null) {
            return allocLarge(size, 1, false);
        }
        return cache.allocSlowly(size, area, popped);
    }

    @Override
    public final void freeSlowly(long address, long size, long[] area, int outcome) {
        Cache cache = SizeClasses.isSmall(size) ? classes.cacheOf(size) : null;
        if (cache == null) {
            freeLarge(address, size, 1);
        } else {
            cache.freeSlowly(address, size, area, outcome);
        }
    }

    private @Nullable Cache cacheOf(long size, long alignment) {
        if (alignment <= 0 || Long.bitCount(alignment) != 1) {
            throw new IllegalArgumentException("the alignment is not a power of two: " + alignment);
        }
        return classes.cacheOf(size, alignment);
    }

    /** Also takes the sizes that are neither small nor large. */
    private long allocLarge(long size, long alignment, boolean zeroed) {
        if (size > 0) {
            return large.alloc(size, alignment, zeroed);
        }
        checkSize(size);
        engine().checkOpen();
        return NULL;
    }

    private void freeLarge(long address, long size, long alignment) {
        checkSize(size);
        if (size == 0 ? address != NULL : (address & (alignment - 1)) != 0 || !large.free(address, size)) {
            String attempt = "a free of " + size + " bytes" + (alignment > 1 ? " aligned to " + alignment : "");
            engine().faults().report(Diagnosis.of(engine(), address, large.blocks, null, attempt));
        }
    }

    private static void checkSize(long size) {
        if (size < 0) {
            throw new IllegalArgumentException("negative size: " + size);
        }
    }

    /** The same with exact caches. It is a class so that neither has a flag to test on the hit path. */
    private static final class Lite extends SlabUmem {
        private Lite(Engine engine) {
            super(engine);
        }

        /** Unlike a constructor, this lets its caller be verified without loading this class. */
        static SlabUmem create(Engine engine) {
            return new Lite(engine);
        }

        @Override
        public long alloc(long size) {
            return alloc(size, true);
        }

        @Override
        public void free(long address, long size) {
            free(address, size, true);
        }
    }
}
