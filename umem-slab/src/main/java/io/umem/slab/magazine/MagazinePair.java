package io.umem.slab.magazine;

import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The two magazines that one stripe has for one cache. The caller holds the stripe's lock. */
final class MagazinePair {
    /** Both empty and full, so that either operation finds that it has to reload. It is never written. */
    private static final Magazine NONE = new Magazine(0);

    private Magazine loaded = NONE;
    private Magazine previous = NONE;

    /** Single rounds handed out. */
    long allocations;

    /** Whether anyone came by since the last periodic reap. */
    boolean used;

    /** Returns a round, or 0. */
    long pop(Depot depot) {
        used = true;
        if (loaded.count == 0 && !loadRounds(depot)) {
            return 0;
        }
        allocations++;
        Magazine magazine = loaded;
        return magazine.rounds[--magazine.count];
    }

    boolean push(long address, Depot depot) {
        used = true;
        if (loaded.isFull() && !loadRoom(depot)) {
            return false;
        }
        Magazine magazine = loaded;
        magazine.rounds[magazine.count++] = address;
        return true;
    }

    int take(long[] out, int offset, int wanted, Depot depot) {
        used = true;
        int taken = 0;
        while (taken < wanted && (loaded.count > 0 || loadRounds(depot))) {
            int n = Math.min(wanted - taken, loaded.count);
            loaded.count -= n;
            System.arraycopy(loaded.rounds, loaded.count, out, offset + taken, n);
            taken += n;
        }
        return taken;
    }

    int put(long[] blocks, int offset, int count, Depot depot) {
        used = true;
        int put = 0;
        while (put < count && (!loaded.isFull() || loadRoom(depot))) {
            int n = Math.min(count - put, loaded.rounds.length - loaded.count);
            System.arraycopy(blocks, offset + put, loaded.rounds, loaded.count, n);
            loaded.count += n;
            put += n;
        }
        return put;
    }

    /** Returns whether the pair has had no magazine since it was made or unloaded. */
    boolean isUnloaded() {
        return loaded == NONE;
    }

    boolean isOnTop(long address) {
        Magazine magazine = loaded;
        return magazine.count > 0 && magazine.rounds[magazine.count - 1] == address;
    }

    int rounds() {
        return loaded.count + previous.count;
    }

    void unload(Depot depot) {
        depot.condemn(loaded);
        depot.condemn(previous);
        loaded = NONE;
        previous = NONE;
    }

    void forEachRound(LongConsumer visitor) {
        loaded.forEach(visitor);
        previous.forEach(visitor);
    }

    private boolean loadRounds(Depot depot) {
        return load(previous.count > 0 ? previous : depot.tradeEmpty(previous == NONE ? null : previous));
    }

    private boolean loadRoom(Depot depot) {
        return load(!previous.isFull() ? previous : depot.tradeFull(previous == NONE ? null : previous));
    }

    private boolean load(@Nullable Magazine magazine) {
        if (magazine == null) {
            return false;
        }
        previous = loaded;
        loaded = magazine;
        return true;
    }
}
