package io.umem;

import java.lang.foreign.MemorySegment;

/**
 * Buffers of one size that keep their constructed state while they are free, so that the work of setting one up is done
 * once for many uses. Any thread may allocate and free. Callbacks run with no allocator lock held, on any thread, and
 * may themselves allocate and free.
 *
 * {@snippet :
 * try (ObjectCache nodes = umem.cache("node", 64)
 *         .constructor((buffer, flag) -> {
 *             buffer.fill((byte) 0);
 *             return true;
 *         })
 *         .build()) {
 *     long node = nodes.alloc();
 *     nodes.free(node); // in its constructed state
 * }
 * }
 */
public interface ObjectCache extends AutoCloseable {
    /**
     * Returns a buffer that is newly constructed or byte for byte as it was freed, or {@link Umem#NULL} if there is no
     * memory or the constructor returned false.
     *
     * @throws IllegalStateException if this cache or its allocator is closed
     */
    long alloc();

    /** Like {@link #alloc()}, with {@code flag} saying what happens on failure. */
    long alloc(AllocFlag flag);

    /**
     * Takes back a buffer, which should be in its constructed state.
     *
     * @throws UmemException if the address, {@link Umem#NULL} included, is not a buffer of this cache
     * @throws IllegalStateException if this cache is closed
     */
    void free(long address);

    /**
     * Destroys every constructed buffer and gives the memory back. It waits for destructors that a reap is running, so
     * do not hold a lock that the destructor takes, and do not let two destructors close each other's caches. It does not
     * wait for a reclaim callback that another thread is running. Closing again does nothing.
     *
     * @throws IllegalStateException if some buffers have not been freed; the cache then stays usable
     */
    @Override
    void close();

    /** Puts a buffer into its constructed state. */
    @FunctionalInterface
    interface Constructor {
        /**
         * Constructs {@code buffer}, whose contents are unspecified. Pass {@code flag} on to nested allocations: it is
         * {@link AllocFlag#DEFAULT}, so that a failure unwinds to the outermost {@link AllocFlag#NOFAIL}.
         *
         * @return false to fail the allocation; the destructor is then not called
         */
        boolean construct(MemorySegment buffer, AllocFlag flag);
    }

    /** Undoes the work of a {@link Constructor}. */
    @FunctionalInterface
    interface Destructor {
        /** Runs once on each constructed buffer before its storage is reused or returned. An exception is logged. */
        void destroy(MemorySegment buffer);
    }

    /** Configures a cache. Everything is optional. */
    interface Builder {
        /** Sets the alignment: a power of two up to the page size, or 0 for that of {@link Umem#alloc(long)}. */
        Builder alignment(long alignment);

        /** Sets what runs before a buffer is first handed out. */
        Builder constructor(Constructor constructor);

        /** Sets what runs before a buffer's storage is given up. */
        Builder destructor(Destructor destructor);

        /**
         * Sets a request to free the buffers that the caller can spare. It runs when the allocator grows (at most once
         * in each {@code reap_interval}), on {@link Umem#reap()}, and before an allocation that could fit under the
         * limit is refused. An exception is logged.
         */
        Builder reclaim(Runnable reclaim);

        /** Turns off all debugging for this cache, whatever {@code UMEM_DEBUG} says. */
        Builder noDebug();

        /**
         * Makes the cache.
         *
         * @throws IllegalArgumentException if the name is null, or the size or the alignment is not valid
         * @throws IllegalStateException if the allocator is closed
         */
        ObjectCache build();
    }
}
