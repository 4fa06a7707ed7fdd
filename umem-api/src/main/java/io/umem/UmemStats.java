package io.umem;

import java.util.List;
import java.util.Optional;

/** A snapshot of an allocator's figures, with the tables of libumem's {@code ::umastat}. */
public interface UmemStats {
    /** Returns the name of the backend. */
    String backend();

    /** Returns the bytes that callers hold, each block rounded up to its size class or, if large, to whole pages. */
    long usedBytes();

    /** Returns the bytes that may be resident. This never passes {@link #maxMemory()}. */
    long committedBytes();

    /** Returns the highest that {@link #committedBytes()} has been. */
    long peakCommittedBytes();

    /** Returns the address space that is held from the backend. */
    long reservedBytes();

    /** Returns the limit on committed bytes. */
    long maxMemory();

    /** Returns the size classes that have been used, and the open object caches. */
    List<CacheStats> caches();

    /** Returns the tree of arenas, each parent before its children. */
    List<ArenaStats> arenas();

    /** Returns the threads that have a cache. */
    List<ThreadStats> threads();

    /** One size class or object cache. The counts are of buffers. */
    interface CacheStats {
        /** Returns an object cache's own name, or a name such as {@code umem_alloc_64} or {@code malloc_64}. */
        String name();

        /** Returns the bytes in a buffer, rounded up to its alignment. */
        long bufferSize();

        /** Returns the buffers that callers hold. */
        long inUse();

        /** Returns the free buffers in thread caches. */
        long inThreadCaches();

        /** Returns all the buffers in this cache's slabs. */
        long total();

        /** Returns the bytes of this cache's slabs, committed or not. */
        long memoryBytes();

        /** Returns the allocations that succeeded. */
        long allocations();

        /** Returns the allocations that failed. */
        long failures();

        /** Returns the buffers that a new magazine holds, which grows under contention; 0 without magazines. */
        int magazineSize();
    }

    /** One arena of address space. */
    interface ArenaStats {
        /** Returns the arena's name. */
        String name();

        /** Returns the name of the arena that this one draws on, or nothing for the root. */
        Optional<String> source();

        /** Returns the bytes handed out. */
        long inUseBytes();

        /** Returns the bytes held, handed out or not. */
        long totalBytes();

        /** Returns the allocations that succeeded. */
        long allocations();

        /** Returns the allocations that failed. */
        long failures();
    }

    /** One thread's cache. */
    interface ThreadStats {
        /** Returns the {@link Thread#threadId()} of the owner. */
        long threadId();

        /** Returns the owner's name. */
        String name();

        /** Returns the bytes of free buffers that the thread holds. */
        long cachedBytes();

        /** Returns the most bytes that it may hold. */
        long capBytes();
    }
}
