package io.umem.slab.thread;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What is known of one bin off the hit path. It is guarded by its thread cache's lock. */
final class Bin {
    final char key;
    final long blockSize;

    /** The words that a block takes in the area. */
    final int width;

    /** The word of the zero below the first block, or 0 until the bin has a place. */
    int base;

    int capacity;

    /** Whether the last miss found the bin empty, and not full. */
    boolean lastRanEmpty;

    /** The state at the last tick, or at first one that no bin can have. */
    long stateAtTick = Bins.TOP_MASK;

    /** The state as a pause saw it, which decides what an evicted bin held. */
    long pausedState;

    /** Whether the present pause takes the bin for unused, so that its blocks should go back to their slabs. */
    boolean unwanted;

    /** Null once the bin is evicted, since its owner may never come to forget it, and it must not keep a closed cache alive. */
    private @Nullable Supply supply;

    Bin(Supply supply) {
        this.supply = supply;
        key = supply.shape.key();
        blockSize = supply.shape.size();
        width = supply.shape.exact() ? 2 : 1;
    }

    Supply supply() {
        return Objects.requireNonNull(supply, "the bin is evicted");
    }

    boolean isEvicted() {
        return supply == null;
    }

    void markEvicted() {
        supply = null;
    }

    int count(long state) {
        return (top(state) - base) >> (width - 1);
    }

    /** Returns the words that it takes with this capacity, the zeros at its ends included. */
    int words(int capacity) {
        return capacity * width + 2;
    }

    static int top(long state) {
        return (int) state & Bins.TOP_MASK;
    }

    static long allocations(long state) {
        return state >>> Bins.TOP_BITS;
    }
}
