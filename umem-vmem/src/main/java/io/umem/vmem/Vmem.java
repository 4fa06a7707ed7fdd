package io.umem.vmem;

import io.umem.UmemException;
import io.umem.vmem.internal.ArenaBuilder;
import java.util.List;

/**
 * An arena of an integer resource, between 0 and {@code Long.MAX_VALUE}. Its values are called addresses here, whatever
 * they stand for. Any thread may call any method. After any exception, an {@link OutOfMemoryError} included, the arena
 * is sound and usable.
 *
 * {@snippet :
 * try (Vmem ids = Vmem.builder("ids").span(0, 65_536).fit(Fit.NEXT).build()) {
 *     long id = ids.alloc(1);
 *     if (id != Vmem.FAILED) {
 *         ids.free(id, 1);
 *     }
 * }
 * }
 */
public interface Vmem extends AutoCloseable {
    /** What an allocation returns when there is no room. It is not 0, so 0 is a usable ID or offset. */
    long FAILED = -1;

    /** Starts an arena, whose name appears in its error messages. */
    static Builder builder(String name) {
        return new ArenaBuilder(name);
    }

    /**
     * Allocates {@code size}, rounded up to the quantum, with the arena's fit. It never waits for a free.
     *
     * @return the address, or {@link #FAILED} if neither the arena nor its source has room
     * @throws IllegalArgumentException if the size is 0 or less
     * @throws IllegalStateException if the arena is closed, or its source returned a span that it cannot take
     */
    long alloc(long size);

    /** Like {@link #alloc(long)}, with another fit for this call. */
    long alloc(long size, Fit fit);

    /**
     * Like {@link #alloc(long)}, for a range that meets the constraints once its size is rounded. The search also takes
     * time for each free segment that is large enough but that the constraints rule out.
     *
     * @throws IllegalArgumentException also if no address could ever do: the phase is not a multiple of the quantum, or
     *     leaves no room for the size before a boundary
     */
    long alloc(long size, Constraints constraints);

    /** Like {@link #alloc(long, Constraints)}, with another fit for this call. */
    long alloc(long size, Constraints constraints, Fit fit);

    /**
     * Frees one whole allocation, constrained or not. The size must round to the same multiple of the quantum as it did
     * then. If that leaves an imported span wholly free, the span goes back to the source before this returns.
     *
     * @throws UmemException having changed nothing: {@code BAD_ADDRESS} if the address is in no span, {@code
     *     DOUBLE_FREE} if it is free, {@code BAD_BASE} if it is inside an allocation, and {@code BAD_SIZE}
     */
    void free(long address, long size);

    /**
     * Adds a span for good. No allocation straddles two spans, even adjacent ones.
     *
     * @throws IllegalArgumentException if the span overlaps another, is empty, is not made of whole quanta, starts below
     *     0, or if base + size passes {@code Long.MAX_VALUE}
     * @throws IllegalStateException if the arena is closed
     */
    void add(long base, long size);

    /** Returns whether an address, allocated or free, is in one of the arena's spans. */
    boolean contains(long address);

    /** Returns a snapshot of every segment, in address order. It empties the quantum caches first. */
    List<Extent> walk();

    /** Returns the name given to {@link #builder}. */
    String name();

    /** Returns the unit of every address and size. */
    long quantum();

    /** Returns the sum of the spans' sizes. */
    long totalSize();

    /** Returns how much callers hold, in rounded sizes. What rests in a quantum cache is not counted. */
    long allocatedSize();

    /** Returns the total size less the allocated size, at one moment. */
    long freeSize();

    /**
     * Refuses further allocations and spans. It takes nothing from those who hold it: later frees still work, and each
     * imported span goes back with the last of its own. The source is not closed. Closing again does nothing.
     */
    @Override
    void close();

    /**
     * A segment, as {@link #walk} saw it.
     *
     * @param address where it starts
     * @param size a multiple of the quantum
     * @param allocated true for one allocation; false for a whole run of free addresses in one span
     */
    record Extent(long address, long size, boolean allocated) {}

    /**
     * Where an arena gets more spans. It is called on the allocating or freeing thread, perhaps on several at once, and
     * never under the arena's lock. What it throws reaches that caller.
     */
    interface Source {
        /**
         * Returns the base of a span of {@code size}, or {@link #FAILED}. The base must be a multiple of the quantum,
         * and the span must overlap none of the arena's; one that breaks these rules is released at once.
         */
        long acquire(long size);

        /** Takes back a span just as it was acquired. It has left the arena, even if this throws. */
        void release(long base, long size);
    }

    /** Describes an arena. It is not thread-safe. */
    interface Builder {
        /** Sets the unit of every address and size, a power of two. The default is 1. */
        Builder quantum(long quantum);

        /** Adds a span, as {@link Vmem#add} does. It may be called many times. */
        Builder span(long base, long size);

        /** Sets the fit of the calls that name none. The default is {@link Fit#INSTANT}. */
        Builder fit(Fit fit);

        /**
         * Imports a span whenever nothing in the arena fits, with room to spare for the request's alignment and
         * boundary. A span that another thread is importing or releasing at that moment is not waited for.
         */
        Builder source(Source source);

        /** Like {@link #source(Source)}, from another arena. Imports are rounded up to that arena's quantum too. */
        Builder source(Vmem source);

        /**
         * Sets how much to import at a time, unless a request needs more. If the source refuses that much, it is asked
         * for just what the request needs. The default, 0, always asks for just that.
         */
        Builder importSize(long size);

        /**
         * Caches freed ranges of each size up to {@code size}, at most 1,024 quanta, so that threads allocate and free
         * them without the arena's lock. The default, 0, means no caches.
         *
         * <p>The caches serve {@link Fit#INSTANT} requests that have no constraints, since the other fits promise a
         * particular address. A cached range does not coalesce and other requests pass over it, but the caches are
         * emptied before a request imports or fails, and never keep an imported span from going back. Bad frees are
         * caught exactly as without them.
         */
        Builder quantumCacheMax(long size);

        /**
         * Makes the arena.
         *
         * @throws IllegalArgumentException if a setting is out of range, or a span is one that {@link Vmem#add} refuses
         */
        Vmem build();
    }
}
