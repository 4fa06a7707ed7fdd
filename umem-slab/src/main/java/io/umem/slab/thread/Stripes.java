package io.umem.slab.thread;

import io.umem.internal.Carrier;
import io.umem.slab.sync.Mutex;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The thread caches that are lent, one call at a time, to threads that have none. A carrier keeps to the stripe that it had
 * last, whichever virtual thread it runs, so that the bins stay in one core's cache. Both tables hold hints, to which a race
 * or a clash does no harm.
 */
final class Stripes {
    private static final int HINT_BITS = 10;

    private final Mutex adding = new Mutex();
    private final Budget budget;
    private final long salt;
    private final int most;

    /** The stripe to try first, by the carrier. */
    private final char[] homes = new char[1 << HINT_BITS];

    /** The last call of each thread: the block that it freed, or none, above the 16 bits of the stripe's number. */
    private final long[] lastCalls = new long[1 << HINT_BITS];

    private volatile ThreadCache[] stripes = {};

    Stripes(Budget budget, long salt, int most) {
        this.budget = budget;
        this.salt = salt;
        this.most = most;
    }

    /**
     * Returns a stripe, locked, or null if there is no room for the first. If all are in use at once and {@code mayAdd}, it
     * makes another. A thread that frees one block twice in a row gets the same stripe both times, even on another carrier,
     * so that the second free finds the first.
     */
    @Nullable
    ThreadCache lock(long freed, boolean mayAdd) {
        int thread = hint(Thread.currentThread().threadId());
        long last = lastCalls[thread];
        int number = (char) last;
        if (freed != Bins.NONE && last >>> Character.SIZE == freed && number < stripes.length) {
            stripes[number].lock.lock();
        } else {
            number = lockNearest(mayAdd);
        }
        if (number < 0) {
            return null;
        }
        lastCalls[thread] = (freed << Character.SIZE) | number;
        return stripes[number];
    }

    List<ThreadCache> all() {
        return Arrays.asList(stripes);
    }

    /** Returns the number of the stripe that it locked, or -1. */
    private int lockNearest(boolean mayAdd) {
        ThreadCache[] known = stripes;
        int carrier = known.length <= 1 ? 0 : hint(Carrier.id());
        int home = homes[carrier];
        home = home < known.length ? home : 0;
        for (int i = 0; i < known.length; i++) {
            int next = home + i < known.length ? home + i : home + i - known.length;
            if (known[next].lock.tryLock()) {
                if (i > 0) {
                    homes[carrier] = (char) next;
                }
                return next;
            }
        }
        if (known.length == 0 || (mayAdd && known.length < most)) {
            known = add(known.length);
            home = known.length - 1;
        }
        if (home >= 0) {
            known[home].lock.lock();
        }
        return home;
    }

    /** Adds a stripe unless another thread has just done so, and returns them all. */
    private ThreadCache[] add(int known) {
        adding.lock();
        try {
            if (stripes.length == known) {
                ThreadCache[] more = Arrays.copyOf(stripes, known + 1);
                more[known] = new ThreadCache(null, budget, salt);
                stripes = more;
            }
        } catch (OutOfMemoryError e) {
            // Those that there are will do.
        } finally {
            adding.unlock();
        }
        return stripes;
    }

    private static int hint(long id) {
        return (int) ((id * ThreadTable.GOLDEN_RATIO) >>> -HINT_BITS);
    }
}
