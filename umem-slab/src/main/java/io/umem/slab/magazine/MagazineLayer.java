package io.umem.slab.magazine;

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

    /** How many blocks the depot keeps before they go back to their slabs, which hand them out in address order. */
    public enum Reserve {
        /** For tagged blocks: scattered ones each miss the cache for a tag, and that costs more than the slabs do. */
        SMALL(1024, 4 << 20),
        /** Enough for what a producer and a consumer have between them. */
        ORDINARY(16_384, 4 << 20),
        /** For blocks that are costly to make. */
        LARGE(1 << 20, Long.MAX_VALUE);

        private final int rounds;
        private final long bytes;

        Reserve(int rounds, long bytes) {
            this.rounds = rounds;
            this.bytes = bytes;
        }

        long rounds(long blockSize, int stripes) {
            return Math.min(bytes / blockSize, rounds) * (this == LARGE ? 1 : Math.max(1, stripes / 4));
        }
    }

    /** A loan stands in for a pair of magazines and for the next trade with the depot in either direction. */
    private static final int LOAN_MAGAZINES = 4;

    static {
        // A class whose initializer meets a full Java heap is lost for good, so none is left until the first free.
        var _ = new MagazinePair(new ShortLock());
        var _ = Outcome.values();
    }

    private final Stripes stripes;
    private final Depot depot;

    /** Each element is set once, under its stripe's lock, which it brings along for those who read it with none. */
    private final @Nullable MagazinePair[] pairs;

    private volatile boolean enabled;

    /** Makes a layer with no magazines yet. */
    public MagazineLayer(Stripes stripes, long blockSize, Reserve reserve, int maxContention, boolean enabled) {
        this.stripes = stripes;
        this.enabled = enabled;
        int magazineSize = blockSize <= 128 << 10
                ? Math.clamp((64 << 10) / blockSize, 8, 128)
                : Math.clamp((1 << 20) / blockSize, 1, 8);
        depot = new Depot(magazineSize, reserve.rounds(blockSize, stripes.count()), maxContention);
        pairs = new MagazinePair[stripes.count()];
    }

    public int magazineSize() {
        return enabled ? depot.magazineSize() : 0;
    }

    public long depotLockCount() {
        return depot.lockCount();
    }

    /** The hit path of a virtual thread: returns a block, or 0 if it takes more than a pop. */
    public long popQuickly(long threadId) {
        MagazinePair pair = pairs[Stripes.of(threadId, pairs.length)];
        return pair == null ? 0 : pair.popQuickly();
    }

    /** Likewise caches a block, unless it takes more than a push. */
    public boolean pushQuickly(long threadId, long address) {
        MagazinePair pair = pairs[Stripes.of(threadId, pairs.length)];
        return pair != null && pair.pushQuickly(address);
    }

    /** Hands out one block, or returns 0. */
    public long pop(int stripe) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        try {
            MagazinePair pair = pair(stripe);
            return pair == null ? 0 : pair.pop(depot);
        } finally {
            lock.unlock();
        }
    }

    /** Caches one freed block; {@code vetted} says that its slab has been asked about it. */
    public Outcome push(int stripe, long address, boolean vetted) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        try {
            MagazinePair pair = pair(stripe);
            if (pair == null || (!vetted && pair.isUnloaded())) {
                return vetted ? Outcome.REFUSED : Outcome.UNSURE;
            }
            if (pair.isOnTop(address)) {
                return Outcome.REPEATED;
            }
            return pair.push(address, depot) ? Outcome.CACHED : vetted ? Outcome.REFUSED : Outcome.UNSURE;
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether {@code address} is what the stripe was given last. */
    public boolean isOnTop(int stripe, long address) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        MagazinePair pair = pairs[stripe];
        boolean onTop = pair != null && pair.isOnTop(address);
        lock.unlock();
        return onTop;
    }

    /** Moves up to {@code wanted} blocks to a thread cache, and returns how many. */
    public int take(int stripe, long[] out, int offset, int wanted) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        try {
            MagazinePair pair = pair(stripe);
            return pair == null ? 0 : pair.take(out, offset, wanted, depot);
        } finally {
            lock.unlock();
        }
    }

    /** Accepts the first of {@code count} blocks from a thread cache, and returns how many. */
    public int put(int stripe, long[] blocks, int offset, int count) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        try {
            MagazinePair pair = pair(stripe);
            return pair == null ? 0 : pair.put(blocks, offset, count, depot);
        } finally {
            lock.unlock();
        }
    }

    /** Returns the rounds in the magazine that the stripe would lend to the current thread, or 0. It takes no lock. */
    public int offer(int stripe) {
        MagazinePair pair = pairs[stripe];
        return pair != null && pair.wouldLend() ? LOAN_MAGAZINES * depot.magazineSize() : 0;
    }

    /** Makes the loan that was offered, unless another thread has come since. */
    public boolean lend(int stripe, Loan loan) {
        ShortLock lock = stripes.lock(stripe);
        lock.lock();
        MagazinePair pair = pairs[stripe];
        boolean lent = pair != null && pair.lend(loan);
        lock.unlock();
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
    public void condemnSpare(boolean all) {
        for (int stripe = 0; stripe < pairs.length; stripe++) {
            ShortLock lock = stripes.lock(stripe);
            lock.lock();
            MagazinePair pair = pairs[stripe];
            if (pair != null) {
                if (all || !pair.used) {
                    pair.unload(depot);
                }
                pair.used = false;
            }
            lock.unlock();
        }
        depot.condemnSpare(all);
    }

    public @Nullable Magazine takeCondemned() {
        return depot.takeCondemned();
    }

    /** Accepts no more blocks. Follow it with {@link #condemnSpare}. */
    public void disable() {
        enabled = false;
    }

    /** Returns the blocks cached here. One that is on its way to the depot may count twice, but is never missed. */
    public long rounds() {
        long rounds = 0;
        for (int stripe = 0; stripe < pairs.length; stripe++) {
            MagazinePair pair = pairs[stripe];
            if (pair != null) {
                stripes.lock(stripe).lock();
                rounds += pair.rounds();
                stripes.lock(stripe).unlock();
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

    /** Shows every cached block. The caller is within {@link Stripes#whileLocked}. */
    public void forEachRound(LongConsumer visitor) {
        for (MagazinePair pair : pairs) {
            if (pair != null) {
                pair.forEachRound(visitor);
            }
        }
        depot.forEachRound(visitor);
    }

    private @Nullable MagazinePair pair(int stripe) {
        MagazinePair pair = pairs[stripe];
        return !enabled ? null : pair != null ? pair : newPair(stripe);
    }

    private @Nullable MagazinePair newPair(int stripe) {
        try {
            pairs[stripe] = new MagazinePair(stripes.lock(stripe));
        } catch (OutOfMemoryError e) {
            // The slabs serve instead.
        }
        return pairs[stripe];
    }
}
