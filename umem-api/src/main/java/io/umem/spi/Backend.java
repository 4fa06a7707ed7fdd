package io.umem.spi;

import io.umem.internal.Bootstrap;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * A source of memory for one allocator. The allocator calls it from any thread, but makes one call at a time, under its
 * heap lock: a backend must not call back into the allocator that it serves.
 *
 * <p>An exception from {@link #acquire} reaches the caller of the allocation. One from {@link #release}, {@link #purge}
 * or {@link #close} is logged, and the allocator goes on.
 */
public interface Backend extends AutoCloseable {
    /**
     * Returns a backend that hands out the whole pages of {@code region}: a mapped file, or shared or pinned memory. The
     * region must stay alive until the allocator is closed and its blocks are freed. It is never purged or unmapped.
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
     * accessible. By default this does nothing.
     *
     * @return whether the pages were dropped
     */
    default boolean purge(MemorySegment pages) {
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

    /** Runs once, when the allocator is closed and every span has been released. By default this does nothing. */
    @Override
    default void close() {}
}
