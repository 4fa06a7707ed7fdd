package io.umem.slab.engine;

import io.umem.slab.scope.Scopes;
import io.umem.slab.slabs.PlainTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches;
import io.umem.slab.thread.ThreadTable;
import java.lang.foreign.Arena;

/**
 * The default mode with the default size classes, whose hit path goes from a size straight to the thread's bin. Every
 * instruction here shows in the benchmarks.
 */
final class FastUmem extends SlabUmem {
    private final long salt;
    private final ThreadCaches threads;
    private final Runnable checkOpen = this::checkOpen;

    /** The page map's table, kept here to save a load. If it is stale, a free misses and fetches it again. */
    private long[] entries;

    FastUmem(Engine engine) {
        super(engine);
        threads = engine.threads;
        salt = threads.salt();
        entries = engine.pageMap.plainWords();
    }

    @Override
    public long alloc(long size) {
        long handle = ThreadTable.find(salt);
        if (SizeClasses.isSmall(size)) {
            long address = Bins.pop(handle, SizeClasses.defaultKeyOf(size), threads);
            if (address != 0) {
                return address;
            }
        }
        return allocSlowly(size);
    }

    @Override
    public void free(long address, long size) {
        long handle = ThreadTable.find(salt);
        if (SizeClasses.isSmall(size)) {
            int key = SizeClasses.defaultKeyOf(size);
            if (PlainTable.holds(entries, address, SizeClasses.SCRAMBLE, SizeClasses.defaultMultiplierOf(key))
                    && Bins.push(handle, key, address, threads)) {
                return;
            }
        }
        freeSlowly(address, size);
    }

    @Override
    public Arena newConfinedArena() {
        checkOpen();
        return Scopes.packed(this, checkOpen);
    }

    private long allocSlowly(long size) {
        return SizeClasses.isSmall(size) ? sized.cacheOf(size).allocSlowly() : sized.allocLarge(size, 1, false);
    }

    @SuppressWarnings("ReferenceEquality") // a needless write would take the line from every other core
    private void freeSlowly(long address, long size) {
        long[] current = engine().pageMap.plainWords();
        if (entries != current) {
            entries = current;
        }
        if (SizeClasses.isSmall(size)) {
            sized.cacheOf(size).freeSlowly(address);
        } else {
            sized.freeLarge(address, size, 1);
        }
    }
}
