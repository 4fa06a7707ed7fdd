package io.umem.slab.magazine;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The magazines of one cache: a pair for each stripe that has used it, and the depot. */
public final class MagazineLayer {
    /** What came of an attempt to cache a freed block. */
    public enum Outcome {
        CACHED,
        /** There is no room for it. */
        REFUSED,
        /** It is the very block that was freed last. */
        REPEATED,
        /** There is no last block to compare it with, so ask its slab whether it is free, and try again. */
        UNSURE
    }

    /** Bounds a depot, for every four stripes, at what a producer and a consumer are likely to have between them. */
    private static final int DEPOT_ROUNDS = 65_536;

    private static final int DEPOT_BYTES = 4 << 20;

    /** A loan stands in for a pair of magazines and for the next trade with the depot in either direction. */
    private static final int LOAN_MAGAZINES = 4;

    static {
        // A class whose initializer meets a full Java heap is lost for good, so none is left until the first free.
        var _ = new MagazinePair();
        var _ = Outcome.values();
    }

    private final Stripes stripes;
    private final Depot depot;

    /** Each element is set once, under this object's monitor, and is read with no lock. */
    private final @Nullable MagazinePair[] pairs;

    private volatile boolean enabled;

    /**
     * Makes a layer with no magazines yet.
     *
     * @param costly whether a block is costly to make, so that the depot should keep as many as it reasonably can
     */
    public MagazineLayer(Stripes stripes, long blockSize, boolean costly, int maxContention, boolean enabled) {
        this.stripes = stripes;
        this.enabled = enabled;
        int magazineSize = blockSize <= 128 << 10
                ? Math.clamp((64 << 10) / blockSize, 8, 128)
                : Math.clamp((1 << 20) / blockSize, 1, 8);
        long maxRounds = Math.min(DEPOT_BYTES / blockSize, DEPOT_ROUNDS) * Math.max(1, stripes.count() / 4);
        depot = new Depot(magazineSize, costly ? 1 << 20 : maxRounds, maxContention);
        pairs = new MagazinePair[stripes.count()];
    }

    public int magazineSize() {
        return enabled ? depot.magazineSize() : 0;
    }

    public long depotLockCount() {
        return depot.lockCount();
    }

    /** Returns the pair of a thread that has no cache, if it has been made. It takes no lock. */
    public @Nullable MagazinePair pairOf(long threadId) {
        return pairs[stripes.of(threadId)];
    }

    /** The hit path of a virtual thread: returns a block, or 0 if it takes more than a pop. */
    public long popQuickly(long threadId) {
        MagazinePair pair = pairOf(threadId);
        return pair == null ? 0 : pair.popQuickly();
    }

    /** Likewise caches a block, unless it takes more than a push. */
    public boolean pushQuickly(long threadId, long address) {
        MagazinePair pair = pairOf(threadId);
        return pair != null && pair.pushQuickly(address);
    }

    /** Hands out one block, or returns 0. */
    public long pop(int stripe) {
        MagazinePair pair = lock(stripe);
        if (pair == null) {
            return 0;
        }
        try {
            return pair.pop(depot);
        } finally {
            pair.unlock();
        }
    }

    /** Caches one freed block; {@code vetted} says that its slab has been asked about it. */
    public Outcome push(int stripe, long address, boolean vetted) {
        Outcome notCached = vetted ? Outcome.REFUSED : Outcome.UNSURE;
        MagazinePair pair = lock(stripe);
        if (pair == null) {
            return notCached;
        }
        try {
            if (pair.isOnTop(address)) {
                return Outcome.REPEATED;
            }
            return (vetted || !pair.isUnloaded()) && pair.push(address, depot) ? Outcome.CACHED : notCached;
        } finally {
            pair.unlock();
        }
    }

    /** Returns whether {@code address} is what the stripe was given last. */
    public boolean isOnTop(int stripe, long address) {
        MagazinePair pair = pairs[stripe];
        if (pair == null) {
            return false;
        }
        pair.lock();
        boolean onTop = pair.isOnTop(address);
        pair.unlock();
        return onTop;
    }

    /** Moves up to {@code wanted} blocks to a thread cache, and returns how many. */
    public int take(int stripe, long[] out, int offset, int wanted) {
        MagazinePair pair = lock(stripe);
        if (pair == null) {
            return 0;
        }
        try {
            return pair.take(out, offset, wanted, depot);
        } finally {
            pair.unlock();
        }
    }

    /** Accepts the first of {@code count} blocks from a thread cache, and returns how many. */
    public int put(int stripe, long[] blocks, int offset, int count) {
        MagazinePair pair = lock(stripe);
        if (pair == null) {
            return 0;
        }
        try {
            return pair.put(blocks, offset, count, depot);
        } finally {
            pair.unlock();
        }
    }

    /** Returns the rounds in the magazine that the stripe would lend to the current thread, or 0. It takes no lock. */
    public int offer(int stripe) {
        MagazinePair pair = pairs[stripe];
        return pair != null && pair.wouldLend() ? LOAN_MAGAZINES * depot.magazineSize() : 0;
    }

    /** Makes the loan that was offered, unless another thread has come since. */
    public boolean lend(int stripe, Loan loan) {
        MagazinePair pair = lock(stripe);
        if (pair == null) {
            return false;
        }
        boolean lent = pair.lend(loan);
        pair.unlock();
        return lent;
    }

    /** Sets aside the blocks of a thread cache that was emptied. The array is the layer's from now on. */
    public void condemn(long[] blocks) {
        depot.condemn(new Magazine(blocks));
    }

    /** Puts a magazine from {@link #takeCondemned} back, with the first {@code count} of its rounds. */
    public void condemn(Magazine magazine, int count) {
        magazine.count = count;
        depot.condemn(magazine);
    }

    /** Sets aside every magazine, or those that were not needed since the last call. */
    public synchronized void condemnSpare(boolean all) {
        for (MagazinePair pair : pairs) {
            if (pair != null) {
                pair.lock();
                if (!pair.wasUsed() || all) {
                    pair.unload(depot);
                }
                pair.unlock();
            }
        }
        depot.condemnSpare(all);
    }

    /** Takes a full magazine from the depot if that has more than {@code keep} rounds. Follow it with {@link #recycle}. */
    public @Nullable Magazine takeSurplus(long keep) {
        return depot.takeSurplus(keep);
    }

    /** Takes back a magazine whose rounds have gone elsewhere. */
    public void recycle(Magazine magazine) {
        magazine.count = 0;
        depot.recycle(magazine);
    }

    public @Nullable Magazine takeCondemned() {
        return depot.takeCondemned();
    }

    /** Accepts no more blocks. Follow it with {@link #condemnSpare}. */
    public void disable() {
        enabled = false;
    }

    /** Returns the blocks cached here. One that is on its way to the depot may count twice, but is never missed. */
    public synchronized long rounds() {
        long rounds = 0;
        for (MagazinePair pair : pairs) {
            if (pair != null) {
                pair.lock();
                rounds += pair.rounds();
                pair.unlock();
            }
        }
        return rounds + depot.rounds();
    }

    /** Returns how many blocks {@link #pop} has handed out; exact when no thread is allocating. */
    public long allocations() {
        long allocations = 0;
        for (MagazinePair pair : pairs) {
            allocations += pair == null ? 0 : pair.allocations;
        }
        return allocations;
    }

    public long stripeLockCount() {
        return Arrays.stream(pairs)
                .filter(Objects::nonNull)
                .mapToLong(ShortLock::acquisitions)
                .sum();
    }

    /** Runs {@code action} while no block can enter or leave a stripe. */
    public synchronized void whileLocked(Runnable action) {
        for (MagazinePair pair : pairs) {
            if (pair != null) {
                pair.lock();
            }
        }
        try {
            action.run();
        } finally {
            for (MagazinePair pair : pairs) {
                if (pair != null) {
                    pair.unlock();
                }
            }
        }
    }

    /** Shows every cached block. The caller is within {@link #whileLocked}. */
    public void forEachRound(LongConsumer visitor) {
        for (MagazinePair pair : pairs) {
            if (pair != null) {
                pair.forEachRound(visitor);
            }
        }
        depot.forEachRound(visitor);
    }

    /** Returns a stripe's pair, locked; or null if the layer is disabled, or the Java heap has no room for one. */
    private @Nullable MagazinePair lock(int stripe) {
        MagazinePair pair = pairs[stripe];
        if (!enabled || (pair == null && (pair = newPair(stripe)) == null)) {
            return null;
        }
        pair.lock();
        if (enabled) {
            return pair;
        }
        pair.unlock();
        return null;
    }

    private synchronized @Nullable MagazinePair newPair(int stripe) {
        try {
            if (pairs[stripe] == null) {
                pairs[stripe] = new MagazinePair();
            }
        } catch (OutOfMemoryError e) {
            // The slabs serve instead.
        }
        return pairs[stripe];
    }
}
