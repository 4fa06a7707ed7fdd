package io.umem.spi;

import io.umem.internal.Bootstrap;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * A source of memory for one allocator. It hands out <em>spans</em>, which are runs of whole pages. The allocator asks
 * for larger spans as it grows, from 256 KiB up to 1 GiB, or more if one block needs it, and releases them in any
 * order. A page is <em>resident</em> while it takes up RAM.
 *
 * <p>The allocator calls a backend from any thread, but makes one call at a time unless the backend {@linkplain
 * #isThreadSafe is thread-safe}. A backend must not call back into the allocator that it serves.
 *
 * <p>An exception from {@link #acquire} reaches the caller of the allocation. One from {@link #release}, {@link #purge}
 * or {@link #close} is logged, and the allocator goes on.
 *
 * <p>A backend that wraps another should forward every method. It must forward {@link #reuse} if it forwards {@link
 * #purge}.
 */
public interface Backend extends AutoCloseable {
    /**
     * Returns a backend that hands out the whole pages of {@code region}: a mapped file, or shared or pinned memory.
     * The region must stay alive until the allocator is closed and its blocks are freed. It is never purged or
     * unmapped.
     *
     * @throws IllegalArgumentException if the region is not native, is read-only or holds no whole page
     */
    static Backend of(MemorySegment region) {
        return Bootstrap.region(region);
    }

    /** Returns the page size, a power of two that never changes. Every range passed here is made of whole pages. */
    long pageSize();

    /** Returns a readable, writable, page-aligned native span of at least {@code minSize} bytes, or null to refuse. */
    @Nullable
    MemorySegment acquire(long minSize);

    /** Takes back a whole span, as it was acquired. */
    void release(MemorySegment span);

    /** Returns the name to show in statistics. */
    default String name() {
        return getClass().getName();
    }

    /**
     * Drops the contents of pages within a span, so that they take no memory until they are next touched. They stay
     * accessible, unless the backend needs {@link #reuse} to make them so. By default this does nothing.
     *
     * @return whether the pages were dropped
     */
    default boolean purge(MemorySegment pages) {
        return false;
    }

    /**
     * Makes pages within a span ready for use after {@link #purge} or {@link #move}. The allocator calls it before it
     * touches them again. The range may include pages that were never purged, whose contents must stay as they are. By
     * default this does nothing and returns true.
     *
     * @return false to refuse, which the allocator takes as a shortage of memory; the pages then stay purged
     */
    default boolean reuse(MemorySegment pages) {
        return true;
    }

    /**
     * Hints that pages within a span are about to be written, so that the backend may make them resident in one step
     * instead of one page fault at a time. Their contents stay as they are. By default this does nothing.
     */
    default void populate(MemorySegment pages) {}

    /**
     * Moves the pages of {@code from} to {@code to} without copying them or making untouched ones resident. The ranges
     * have the same size and do not overlap, and each lies within one span. Afterwards {@code to} holds what {@code
     * from} held, and is as if huge pages were {@linkplain #adviseHugePages not wanted} there, and {@code from} is as
     * if {@linkplain #purge purged}. By default this does nothing.
     *
     * @return whether the pages were moved; if not, nothing has changed, and the allocator copies them
     */
    default boolean move(MemorySegment from, MemorySegment to) {
        return false;
    }

    /**
     * Returns the size of the huge pages that {@link #adviseHugePages} can ask for, a power of two that never changes,
     * or 0, the default, if there are none. A span whose size is a multiple of it should start at a multiple of it.
     */
    default long hugePageSize() {
        return 0;
    }

    /**
     * Says whether a span should be backed by huge pages. The range is all the whole huge pages of one span. While they
     * are wanted, one touch may make a whole huge page resident. The allocator wants them for a densely used span of a
     * large heap, and stops wanting them before it purges part of one; the backend must not refill what is purged after
     * that. They are not wanted for a span that was just acquired, and never under {@code hugepages=never}. By default
     * this does nothing.
     *
     * @return whether the advice was taken
     */
    default boolean adviseHugePages(MemorySegment pages, boolean wanted) {
        return false;
    }

    /**
     * Makes pages within a span inaccessible, or accessible again, for {@code UMEM_DEBUG=firewall}. By default this
     * does nothing.
     *
     * @return whether the protection was changed
     */
    default boolean protect(MemorySegment pages, boolean accessible) {
        return false;
    }

    /** Returns whether pages read as zero when newly acquired or purged, which saves zeroing them. False by default. */
    default boolean freshPagesAreZero() {
        return false;
    }

    /**
     * Returns whether a span's pages take no memory until they are touched. If not, which is the default, a whole span
     * counts against {@code max_memory} as soon as it is acquired.
     */
    default boolean commitsOnTouch() {
        return false;
    }

    /**
     * Returns whether several threads may call this backend at once, so that one thread's slow call need not hold up
     * the others. If not, even a thread that only reuses purged pages waits for such a call. The answer never changes,
     * and is false by default. No call on a span overlaps that span's release.
     */
    default boolean isThreadSafe() {
        return false;
    }

    /** Runs once, when the allocator is closed and every span has been released. By default this does nothing. */
    @Override
    default void close() {}
}
