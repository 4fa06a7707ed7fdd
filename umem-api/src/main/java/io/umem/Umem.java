package io.umem;

import io.umem.internal.Bootstrap;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An allocator of off-heap memory. Every method may be called from any thread, and a block may be freed by a thread
 * other than the one that allocated it.
 *
 * {@snippet :
 * try (Umem umem = Umem.builder().build()) {
 *     try (Arena arena = umem.newConfinedArena()) { // checked, and freed by the close
 *         MemorySegment text = arena.allocateFrom("hello");
 *     }
 *
 *     long address = umem.alloc(100); // unchecked, and freed by hand
 *     umem.segment(address, 100).setString(0, "hello");
 *     umem.free(address, 100);
 * }
 * }
 *
 * <p>A block is aligned to 16 bytes, or to 8 if it is no larger than that. A size that is a multiple of 64, or of the
 * page size, is aligned to that. After any exception the allocator is sound and usable.
 *
 * <p>Freed memory is kept for reuse at first, whatever its size. A background thread gives back what was not needed
 * during the last {@code reap_interval}, and {@link #reap()} gives back all of it.
 */
public interface Umem extends AutoCloseable {
    /** The address of no block: what a failed or empty allocation returns. */
    long NULL = 0;

    /** Returns the process-wide allocator, made on first use. Closing it throws {@link UnsupportedOperationException}. */
    static Umem global() {
        return Bootstrap.global();
    }

    /** Returns a builder for an allocator with memory and a limit of its own. */
    static Builder builder() {
        return Bootstrap.builder();
    }

    /**
     * Allocates a block with unspecified contents. If the limit is in the way, this first does the work of {@link
     * #reap()}. A request that is larger than the limit itself is refused at once, with none of that work.
     *
     * @return its address, or {@link #NULL} if {@code size} is 0 or there is no memory
     * @throws IllegalArgumentException if {@code size} is negative
     * @throws IllegalStateException if this allocator is closed
     */
    long alloc(long size);

    /** Like {@link #alloc(long)}, with {@code flag} saying what happens when there is no memory. */
    long alloc(long size, AllocFlag flag);

    /**
     * Like {@link #alloc(long)}, but the block is zeroed. In a block over 128 KiB, pages that are zero already are not
     * written, so one that is barely used takes little RAM.
     */
    long zalloc(long size);

    /** Like {@link #alloc(long, AllocFlag)}, but the block is zeroed. */
    long zalloc(long size, AllocFlag flag);

    /**
     * Like {@link #alloc(long)}, at a multiple of {@code alignment}. Free the block with {@link #freeAligned}.
     *
     * @throws IllegalArgumentException if {@code size} is negative or {@code alignment} is not a power of two
     */
    long allocAligned(long size, long alignment);

    /** Like {@link #allocAligned(long, long)}, with {@code flag} saying what happens when there is no memory. */
    long allocAligned(long size, long alignment, AllocFlag flag);

    /**
     * Frees a block, given the size it was allocated with. {@code free(NULL, 0)} does nothing.
     *
     * <p>With no debugging on, a double free is caught at once if the block is over 128 KiB or one thread frees it
     * twice in a row, and otherwise only later, perhaps after the memory has gone to two callers. {@code
     * UMEM_DEBUG=lite} catches it at once, unless the two frees race. Neither can tell once the memory has been
     * allocated again.
     *
     * @throws UmemException if the address is not the start of a block of this size from this allocator
     * @throws IllegalArgumentException if {@code size} is negative
     */
    void free(long address, long size);

    /** Like {@link #free}, for a block from {@link #allocAligned(long, long)}, given the same size and alignment. */
    void freeAligned(long address, long size, long alignment);

    /**
     * Returns a view of memory, which the JIT compiler can optimize away if it is not stored. The view checks its own
     * bounds, but not that the memory is allocated, so it must not be used once the block is freed.
     *
     * @throws IllegalArgumentException if {@code size} is negative, or is above 0 while {@code address} is {@link #NULL}
     */
    MemorySegment segment(long address, long size);

    /**
     * Allocates a zeroed block that knows its size.
     *
     * @throws OutOfMemoryError if there is no memory
     * @throws IllegalArgumentException if {@code size} is negative
     */
    Block allocate(long size);

    /** Returns an arena like {@link Arena#ofConfined()} whose memory comes from this allocator. */
    Arena newConfinedArena();

    /** Returns an arena like {@link Arena#ofShared()} whose memory comes from this allocator. */
    Arena newSharedArena();

    /** Returns an arena like {@link Arena#ofAuto()} whose memory comes from this allocator. */
    Arena newAutoArena();

    /** Starts to build a cache of buffers of {@code size} bytes. The name is for statistics and errors. */
    ObjectCache.Builder cache(String name, long size);

    /** Starts to build a cache of buffers with the size of {@code layout}, and at least its alignment. */
    ObjectCache.Builder cache(String name, MemoryLayout layout);

    /** Sets what a failed {@link AllocFlag#NOFAIL} allocation calls. With none, the JVM exits with status 255. */
    void setNofailCallback(@Nullable NofailCallback callback);

    /**
     * Gives all free memory back before it returns. It first runs the reclaim callbacks of the object caches, and
     * collects the free blocks that threads keep for reuse.
     *
     * @throws UmemException if that brings to light an earlier double free; the work is finished first
     */
    void reap();

    /** Returns the name that the builder was given, {@code global} for the global allocator, or else empty text. */
    default String name() {
        return "";
    }

    /** Returns a snapshot of the statistics, which is exact when no thread is allocating. */
    UmemStats stats();

    /** Returns the means to look for damaged blocks and for leaks. */
    Inspector inspector();

    /**
     * Stops this allocator's thread and gives back all free memory. Later allocations throw {@link
     * IllegalStateException}. Blocks not yet freed are logged and stay valid: they can still be freed, and the backend
     * is closed with the last of them. It waits for a callback that its thread is running, so do not hold a lock that a
     * destructor takes. Closing again does nothing, and does not wait for a close under way.
     */
    @Override
    void close();

    /**
     * Configures an allocator. Settings merge item by item, and the last value wins. The environment overrides the
     * builder, and system properties override both. A bad item in a list is ignored with a warning, unless the
     * option {@code strict} is on; a bad argument to a typed setter is an {@link IllegalArgumentException}.
     */
    interface Builder {
        /**
         * Names the allocator in errors, reports and monitoring. An item such as {@code NAME:max_memory=1g} is then for
         * this allocator alone. Several allocators may share a name.
         *
         * @throws IllegalArgumentException if the name is blank
         */
        default Builder name(String name) {
            throw new UnsupportedOperationException("this builder cannot name its allocator");
        }

        /** Adds items in the syntax of {@code UMEM_OPTIONS}, such as {@code "backend=mmap,max_memory=1g"}. */
        Builder options(String umemOptions);

        /** Adds items in the syntax of {@code UMEM_DEBUG}, such as {@code "audit,quarantine=1m"}. */
        Builder debug(String umemDebug);

        /** Adds items in the syntax of {@code UMEM_LOGGING}, such as {@code "transaction=1m"}. */
        Builder logging(String umemLogging);

        /** Sets {@code max_memory}, the hard limit on committed bytes. */
        Builder maxMemory(long bytes);

        /**
         * Sets {@code perthread_cache}, the most bytes of free blocks that one thread keeps for reuse. With 0, threads
         * use only caches that they share under a lock. If it is not set, a thread may keep 1 MiB, and more from a
         * bounded allowance that all threads share. Together they never keep more than an eighth of the limit.
         */
        Builder perThreadCache(long bytes);

        /**
         * Sets {@code reap_interval}, which is how often a background thread gives back the free memory that was not
         * needed. It is at least 1 ms, or zero for no such thread.
         */
        Builder reapInterval(Duration interval);

        /**
         * Takes memory from {@code backend}, whatever {@code backend=} says. The allocator will close it, so give it to
         * no other builder.
         */
        Builder backend(Backend backend);

        /** Leaves out the {@code UMEM_*} environment variables and the {@code umem.*} system properties. */
        Builder ignoreEnvironment();

        /**
         * Makes the allocator.
         *
         * @throws IllegalStateException if the artifact {@code io.umem:umem-slab} is missing, or if this builder has
         *     already given the instance from {@link #backend} to another allocator
         * @throws IllegalArgumentException if the option {@code strict} is on and a list holds a mistake
         */
        Umem build();
    }
}
