package io.umem.internal.os;

/**
 * What the backends ask of an operating system. Ranges are whole pages. A call that is refused returns false or {@link
 * #REFUSED}. Every method is thread-safe, and none locks or logs. The defaults stand for a system without the feature.
 */
public interface VirtualMemory {
    /** The address that a refused call returns. */
    long REFUSED = 0;

    long pageSize();

    /** Returns the bytes of memory in the machine, or {@code Long.MAX_VALUE} if the system does not say. */
    long physicalMemory();

    /** Makes a private anonymous mapping, committed or only reserved, at a multiple of {@code alignment}. */
    long map(long size, long alignment, boolean accessible);

    /** Removes what one call of {@link #map} made. Can be refused when the process has as many mappings as it may. */
    boolean unmap(long address, long size);

    /** Commits reserved pages, or takes access to committed ones away and gives it back. */
    boolean protect(long address, long size, boolean accessible);

    /** Makes pages reserved again, and as they were when first mapped. */
    boolean decommit(long address, long size);

    /** Drops the contents of pages, which need {@link #reuse} before they are touched. Is refused for locked pages. */
    boolean purge(long address, long size);

    /** Purges several ranges in one call, if the system can, as {@link io.umem.internal.BulkPurge} describes. */
    default boolean purgeTogether(long[] ranges, int count) {
        return false;
    }

    /** Writes zeros to any bytes, if the system has a function for that. */
    default boolean zero(long address, long size) {
        return false;
    }

    /** Returns the system's name for the running thread, or 0. */
    default long systemThread() {
        return 0;
    }

    /** Returns whether purged pages read as zero when they are used again. */
    boolean purgeZeroes();

    /** Undoes {@link #purge}, and leaves pages that were not purged as they are. */
    default boolean reuse(long address, long size) {
        return true;
    }

    /** Returns the size of a transparent huge page, or 0 if the system has none or has them turned off. */
    default long hugePageSize() {
        return 0;
    }

    /** Asks for transparent huge pages, or forbids them. */
    default boolean adviseHugePages(long address, long size, boolean wanted) {
        return false;
    }

    /** Makes pages resident in one call, if the system can. */
    default void populate(long address, long size) {}

    /**
     * Moves pages, and leaves the source purged and the target with huge pages forbidden; or changes nothing and returns
     * false. The target may be left as several mappings, until it is decommitted or unmapped.
     */
    default boolean move(long from, long to, long size) {
        return false;
    }

    /** Returns whether {@link #sbrk} moves a real break. */
    default boolean hasProcessBreak() {
        return false;
    }

    /** Moves the process's break, and returns where it was. */
    default long sbrk(long increment) {
        return REFUSED;
    }

    /** Returns the bytes that can still be mapped under {@code ulimit -v}, or {@code Long.MAX_VALUE} with no limit. */
    default long addressSpaceLeft() {
        return Long.MAX_VALUE;
    }

    /** Returns the size of the whole address space, or a safe part of it. */
    default long addressSpaceSize() {
        return 1L << 46;
    }
}
