package io.umem.slab.engine;

import io.umem.slab.slabs.PageMap;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches;

/** The default mode, whose hit path goes from a size straight to the thread's bin and touches no {@link Cache}. */
final class FastUmem extends SlabUmem {
    private final long[][] table;
    private final byte[] classes;
    private final PageMap pageMap;
    private final ThreadCaches threads;

    FastUmem(Engine engine) {
        super(engine);
        threads = engine.threads;
        table = threads.table();
        classes = engine.sizeClasses.table();
        pageMap = engine.pageMap;
    }

    @Override
    public long alloc(long size) {
        long threadId = Thread.currentThread().threadId();
        long[] bins = Bins.lookUp(table, threadId);
        if (SizeClasses.isSmall(size) && Bins.isOwned(bins, threadId)) {
            long address = Bins.pop(bins, SizeClasses.keyOf(classes, size), threadId, threads);
            if (address != 0) {
                return address;
            }
        }
        return allocSlowly(size);
    }

    @Override
    public void free(long address, long size) {
        long threadId = Thread.currentThread().threadId();
        long[] bins = Bins.lookUp(table, threadId);
        if (SizeClasses.isSmall(size) && Bins.isOwned(bins, threadId)) {
            int key = SizeClasses.keyOf(classes, size);
            if (pageMap.holds(address, key, Bins.reciprocal(bins, key))
                    && Bins.push(bins, key, address, threadId, threads)) {
                return;
            }
        }
        freeSlowly(address, size);
    }

    private long allocSlowly(long size) {
        return SizeClasses.isSmall(size) ? sized.cacheOf(size).allocSlowly() : sized.allocLarge(size, 1, false);
    }

    private void freeSlowly(long address, long size) {
        if (SizeClasses.isSmall(size)) {
            sized.cacheOf(size).freeSlowly(address);
        } else {
            sized.freeLarge(address, size, 1);
        }
    }
}
