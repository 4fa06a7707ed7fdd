package io.umem.slab.debug;

import org.jspecify.annotations.Nullable;

/** All that differs between the APIs: the blocks that one call can free, and how the engine is asked for them. */
interface Family {
    /** Allocates from the engine, or returns 0. Zeroing is asked for only with a natural alignment. */
    long obtain(long size, long alignment, boolean zeroed);

    /** Undoes {@link #obtain}. */
    void release(long address, long size, long alignment);

    /** Returns the alignment that a block is promised, when the caller asked for {@code alignment}. */
    long alignmentOf(long size, long alignment);

    /** Returns the name of what serves such a request. */
    String nameOf(long size, long alignment);

    /** Returns the layout that every block has, if there is one. */
    default @Nullable Layout fixedLayout() {
        return null;
    }

    /** Returns whether a free block must stay byte for byte as it is. */
    default boolean keepsContents() {
        return false;
    }

    /** Returns whether the engine's live block at {@code address} is a small one to {@code mallinfo}. */
    default boolean isSmall(long address) {
        return false;
    }

    /** Runs, with no lock held, just before a block is handed out; false fails the allocation. */
    default boolean construct(long address) {
        return true;
    }

    /** Runs, with no lock held, once a free has been accepted. It never throws. */
    default void destroy(long address) {}
}
