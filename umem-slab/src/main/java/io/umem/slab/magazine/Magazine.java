package io.umem.slab.magazine;

import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A stack of free blocks. It belongs to one stripe, depot or reaper at a time. */
public final class Magazine {
    final long[] rounds;
    int count;

    @Nullable
    Magazine next;

    Magazine(int capacity) {
        rounds = new long[capacity];
    }

    /** Makes a full magazine of {@code rounds}. */
    Magazine(long[] rounds) {
        this.rounds = rounds;
        count = rounds.length;
    }

    /** Returns the array, whose first {@link #count} elements are the rounds. */
    public long[] rounds() {
        return rounds;
    }

    public int count() {
        return count;
    }

    boolean isFull() {
        return count == rounds.length;
    }

    void forEach(LongConsumer visitor) {
        for (int i = 0; i < count; i++) {
            visitor.accept(rounds[i]);
        }
    }
}
