package io.umem.slab.magazine;

import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One cache's spare magazines, shared by all stripes. Everything here is guarded by the lock. */
final class Depot {
    private static final int MAX_GROWTH = 4;

    private final ShortLock lock = new ShortLock();
    private final MagazineList full = new MagazineList();
    private final MagazineList empty = new MagazineList();
    private final MagazineList condemned = new MagazineList();
    private final int largestMagazine;
    private final int maxContention;

    /** Beyond this, blocks go back to their slabs, where they cost a bit each, fall back into address order and can serve other caches. */
    private final long maxRounds;

    private volatile int magazineSize;
    private int contention;

    Depot(int magazineSize, long maxRounds, int maxContention) {
        this.magazineSize = magazineSize;
        this.maxRounds = maxRounds;
        this.maxContention = maxContention;
        largestMagazine = MAX_GROWTH * magazineSize;
    }

    int magazineSize() {
        return magazineSize;
    }

    long lockCount() {
        return lock.acquisitions();
    }

    /** Trades an empty magazine for one with rounds, if there is one. */
    @Nullable
    Magazine tradeEmpty(@Nullable Magazine spent) {
        lockForTrade();
        try {
            Magazine magazine = full.pop();
            if (magazine == null) {
                magazine = condemned.pop();
            }
            if (magazine != null && spent != null) {
                keepEmpty(spent);
            }
            return magazine;
        } finally {
            lock.unlock();
        }
    }

    /** Trades a full magazine for an empty one, unless the depot has enough or the Java heap has no room. */
    @Nullable
    Magazine tradeFull(@Nullable Magazine filled) {
        lockForTrade();
        try {
            if (filled != null && full.rounds() >= maxRounds) {
                return null;
            }
            Magazine magazine = empty.pop();
            if (magazine == null) {
                magazine = new Magazine(magazineSize);
            }
            if (filled != null) {
                full.push(filled);
            }
            return magazine;
        } catch (OutOfMemoryError e) {
            return null;
        } finally {
            lock.unlock();
        }
    }

    @Nullable
    Magazine takeSurplus(long keep) {
        lock.lock();
        Magazine magazine = full.rounds() > keep ? full.pop() : null;
        lock.unlock();
        return magazine;
    }

    void recycle(Magazine spent) {
        lock.lock();
        keepEmpty(spent);
        lock.unlock();
    }

    void condemn(@Nullable Magazine magazine) {
        if (magazine != null && magazine.count > 0) {
            lock.lock();
            condemned.push(magazine);
            lock.unlock();
        }
    }

    /** Condemns all magazines, or those outside the working set, and starts a new interval. */
    void condemnSpare(boolean all) {
        lock.lock();
        full.shed(all, condemned);
        empty.shed(all, null);
        contention = 0;
        lock.unlock();
    }

    @Nullable
    Magazine takeCondemned() {
        lock.lock();
        Magazine magazine = condemned.pop();
        lock.unlock();
        return magazine;
    }

    long rounds() {
        lock.lock();
        long rounds = full.rounds() + condemned.rounds();
        lock.unlock();
        return rounds;
    }

    void forEachRound(LongConsumer visitor) {
        lock.lock();
        try {
            full.forEachRound(visitor);
            condemned.forEachRound(visitor);
        } finally {
            lock.unlock();
        }
    }

    /** Counts one wait for the lock. Past the limit magazines double, which halves the trips here. */
    void noteContention() {
        if (++contention > maxContention && magazineSize < largestMagazine) {
            contention = 0;
            magazineSize = 2 * magazineSize;
            empty.shed(true, null); // smaller magazines that are still in use are dropped as they come back empty
        }
    }

    private void keepEmpty(Magazine spent) {
        if (spent.rounds.length == magazineSize) {
            empty.push(spent);
        }
    }

    private void lockForTrade() {
        if (lock.lock()) {
            noteContention();
        }
    }
}
