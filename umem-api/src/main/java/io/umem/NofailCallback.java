package io.umem;

/** Decides what becomes of an {@link AllocFlag#NOFAIL} allocation that found no memory. */
@FunctionalInterface
public interface NofailCallback {
    /**
     * Runs on the allocating thread, with no allocator lock held, so it may free memory or wait for some. An exception
     * reaches the caller of the allocation, and leaks nothing.
     */
    NofailAction onFailure();
}
