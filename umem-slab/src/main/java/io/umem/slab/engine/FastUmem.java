package io.umem.slab.engine;

import io.umem.slab.magazine.MagazinePair;
import io.umem.slab.magazine.Stripes;
import io.umem.slab.scope.Scopes;
import io.umem.slab.slabs.PlainTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches;
import io.umem.slab.thread.ThreadTable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * The default mode with the default size classes, whose hit path goes from a size straight to the thread's bin. Every
 * instruction here shows in the benchmarks.
 */
sealed class FastUmem extends SlabUmem permits SampledUmem {
    final long salt;
    final ThreadCaches threads;
    private final Runnable checkOpen = this::checkOpen;

    /** The pairs that virtual threads have used. It is read and written with no lock. */
    private final @Nullable MagazinePair[] pairs;

    /** The page map's table, kept here to save a load. If it is stale, a free misses and fetches it again. */
    private long[] entries;

    FastUmem(Engine engine) {
        super(engine);
        threads = engine.threads;
        salt = threads.salt();
        pairs = new MagazinePair[engine.stripes.tableLength()];
        entries = engine.pageMap.plainWords();
    }

    @Override
    public long alloc(long size) {
        long handle = ThreadTable.first();
        long address = 0;
        if (ThreadTable.isFirst(handle, salt) && SizeClasses.isSmall(size)) {
            int key = SizeClasses.defaultKeyOf(size);
            long state = Bins.state(handle, key);
            address = Bins.peek(handle, state);
            if (address != 0 && Bins.take(handle, key, state)) {
                return address;
            }
        }
        return allocElsewhere(size, address);
    }

    @Override
    public final void free(long address, long size) {
        long handle = ThreadTable.first();
        boolean inDoubt = false;
        if (ThreadTable.isFirst(handle, salt) && SizeClasses.isSmall(size)) {
            int key = SizeClasses.defaultKeyOf(size);
            if (PlainTable.holds(entries, address, PlainTable.scramble(key), SizeClasses.defaultMultiplierOf(key))) {
                long state = Bins.state(handle, key);
                if (Bins.hasRoom(handle, state) && Bins.peek(handle, state) != address) {
                    if (Bins.put(handle, key, state, address)) {
                        return;
                    }
                    inDoubt = true;
                }
            }
        }
        freeElsewhere(address, size, inDoubt);
    }

    @Override
    public Arena newConfinedArena() {
        checkOpen();
        return Scopes.packed(this, checkOpen);
    }

    /**
     * The one call that a miss makes. It has the hit paths of virtual threads, and of an allocator that is not the first
     * that its thread used.
     *
     * @param inDoubt a block whose taking is {@linkplain Bins in doubt}, or 0
     */
    final long allocElsewhere(long size, long inDoubt) {
        if (inDoubt != 0) {
            return sized.confirmAlloc(inDoubt, size);
        }
        if (!SizeClasses.isSmall(size)) {
            return sized.allocLarge(size, 1, false);
        }
        int key = SizeClasses.defaultKeyOf(size);
        Thread thread = Thread.currentThread();
        long address;
        if (thread.isVirtual()) {
            MagazinePair pair = pairs[Stripes.indexOf(thread, key, pairs.length)];
            address = pair == null ? 0 : pair.popQuickly();
        } else {
            address = Bins.pop(ThreadTable.find(salt), key, threads);
        }
        return address != 0 ? address : cacheOnMiss(size).allocOnMiss();
    }

    /** Also takes the sizes that are neither small nor large. */
    void freeLarge(long address, long size) {
        sized.freeLarge(address, size, 1);
    }

    /** Frees a block that is plainly a sample of a class, and tells whether it was one. */
    boolean freeToTwin(long address, int key) {
        return false;
    }

    private void freeElsewhere(long address, long size, boolean inDoubt) {
        if (inDoubt) {
            sized.confirmFree(address, size);
            return;
        }
        if (!SizeClasses.isSmall(size)) {
            freeLarge(address, size);
            return;
        }
        int key = SizeClasses.defaultKeyOf(size);
        boolean cached = false;
        if (PlainTable.holds(entries, address, PlainTable.scramble(key), SizeClasses.defaultMultiplierOf(key))) {
            Thread thread = Thread.currentThread();
            if (thread.isVirtual()) {
                MagazinePair pair = pairs[Stripes.indexOf(thread, key, pairs.length)];
                cached = pair != null && pair.pushQuickly(address);
            } else {
                cached = Bins.push(ThreadTable.find(salt), key, address, threads);
            }
        } else {
            cached = freeToTwin(address, key);
        }
        if (!cached) {
            cacheOnMiss(size).freeOnMiss(address);
        }
    }

    /** Returns the cache for a small size, having brought up to date what the hit paths keep of it. */
    @SuppressWarnings("ReferenceEquality") // a needless write would take the line from every other core
    private Cache cacheOnMiss(long size) {
        long[] current = engine().pageMap.plainWords();
        if (entries != current) {
            entries = current;
        }
        Cache cache = sized.cacheOf(size);
        Thread thread = Thread.currentThread();
        int index = Stripes.indexOf(thread, cache.key(), pairs.length);
        if (thread.isVirtual() && pairs[index] == null) {
            pairs[index] = cache.magazines.pairOf(thread.threadId());
        }
        return cache;
    }
}
