package io.umem.slab.thread;

import io.umem.slab.magazine.MagazineLayer;

/** A cache, as a thread cache sees it. Its methods are called under the thread cache's lock, and run no callback. */
public interface Supply {
    /** Returns the number of this cache's state in a thread's area. */
    int key();

    long blockSize();

    MagazineLayer magazines();

    /** Returns whether the cache has been closed, after which no bin may be made for it. */
    boolean isClosed();

    /** Moves up to {@code wanted} free blocks to {@code out}, and returns how many. If it throws, it moved none. */
    int refill(int stripe, long[] out, int offset, int wanted);

    /** Accepts the first of {@code count} free blocks, and returns how many. It does not throw. */
    int flush(int stripe, long[] blocks, int offset, int count);

    /** Accepts all that was in a bin that is gone, and the number of allocations which that bin served. */
    void inherit(long[] blocks, long allocations);
}
