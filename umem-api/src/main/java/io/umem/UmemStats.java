package io.umem;

import java.util.List;
import java.util.Optional;

/** A snapshot of how much memory an allocator holds, in total and for each cache, layer and thread. */
public interface UmemStats {
    /** Returns the name of the backend, which is where the memory comes from. */
    String backend();

    /** Returns the bytes that callers hold, each block rounded up to its size class or, if large, to whole pages. */
    long usedBytes();

    /** Returns the bytes that may take up RAM, whether they are in use or free. This never passes {@link #maxMemory()}. */
    long committedBytes();

    /** Returns the highest that {@link #committedBytes()} has been. */
    long peakCommittedBytes();

    /** Returns the address space that is held from the backend, which by itself takes no RAM. */
    long reservedBytes();

    /** Returns the limit on committed bytes. */
    long maxMemory();

    /** Returns the size classes that have been used, and the open object caches. */
    List<CacheStats> caches();

    /** Returns the layers of the allocator's memory, each before those that draw on it. */
    List<ArenaStats> arenas();

    /** Returns the platform threads that keep free blocks for reuse. Virtual threads are not listed. */
    List<ThreadStats> threads();

    /** One size class or object cache. The counts are of its blocks, which are called buffers here. */
    interface CacheStats {
        /** Returns an object cache's own name, or a name such as {@code umem_alloc_64} or {@code malloc_64}. */
        String name();

        /** Returns the bytes in a buffer, rounded up to its alignment. */
        long bufferSize();

        /** Returns the buffers that callers hold. */
        long inUse();

        /** Returns the free buffers that platform threads keep for their own reuse. */
        long inThreadCaches();

        /** Returns all of this cache's buffers, in use or free. */
        long total();

        /** Returns the bytes that are set aside for this cache's buffers, committed or not. */
        long memoryBytes();

        /** Returns the allocations that succeeded. */
        long allocations();

        /** Returns the allocations that failed. */
        long failures();

        /**
         * Returns the most free buffers that a thread takes or returns in one step. It grows when threads have to wait
         * for each other, and is 0 under the option {@code nomagazines}.
         */
        int magazineSize();
    }

    /** One layer of the allocator's memory. It is called an arena, but is no {@link java.lang.foreign.Arena}. */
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

    /** The free blocks that one platform thread keeps for its own reuse. */
    interface ThreadStats {
        /** Returns the {@link Thread#threadId()} of the owner. */
        long threadId();

        /** Returns the owner's name. */
        String name();

        /** Returns the bytes of free buffers that the thread holds. */
        long cachedBytes();

        /** Returns the most bytes that it may hold at present. This can grow, unless {@code perthread_cache} is set. */
        long capBytes();
    }
}
