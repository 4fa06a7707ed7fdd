package io.umem.internal;

/**
 * A thread-safe backend that can purge scattered ranges in one call. After each call that drops pages, the kernel
 * interrupts every processor that runs the program and waits for it, which costs several times what a few pages do.
 */
public interface BulkPurge {
    /**
     * Purges {@code count} ranges, each an address followed by a size, and returns whether all of them went. If not, any
     * of them may have gone, and the caller should purge them one by one.
     */
    boolean purgeTogether(long[] ranges, int count);
}
