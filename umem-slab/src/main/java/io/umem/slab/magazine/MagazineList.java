package io.umem.slab.magazine;

import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A stack of magazines that knows how low it has been. It never allocates. */
final class MagazineList {
    private @Nullable Magazine top;
    private int size;
    private long rounds;
    private int lowWater;

    long rounds() {
        return rounds;
    }

    void push(Magazine magazine) {
        magazine.next = top;
        top = magazine;
        size++;
        rounds += magazine.count;
    }

    @Nullable
    Magazine pop() {
        Magazine magazine = top;
        if (magazine != null) {
            top = magazine.next;
            magazine.next = null;
            rounds -= magazine.count;
            lowWater = Math.min(lowWater, --size);
        }
        return magazine;
    }

    /** Moves to {@code target}, or drops, all magazines or those at the bottom that no one used since the last call. */
    void shed(boolean all, @Nullable MagazineList target) {
        int kept = all ? 0 : size - lowWater;
        Magazine lastKept = null;
        Magazine magazine = top;
        for (int i = 0; i < kept && magazine != null; i++) {
            lastKept = magazine;
            magazine = magazine.next;
        }
        if (lastKept == null) {
            top = null;
        } else {
            lastKept.next = null;
        }
        while (magazine != null) {
            Magazine below = magazine.next;
            rounds -= magazine.count;
            if (target != null) {
                target.push(magazine);
            }
            magazine = below;
        }
        size = kept;
        lowWater = kept;
    }

    void forEachRound(LongConsumer visitor) {
        for (Magazine magazine = top; magazine != null; magazine = magazine.next) {
            magazine.forEach(visitor);
        }
    }
}
