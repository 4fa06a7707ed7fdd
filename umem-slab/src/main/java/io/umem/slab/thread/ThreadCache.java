package io.umem.slab.thread;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.slabs.Slab;
import io.umem.slab.sync.Mutex;
import org.jspecify.annotations.Nullable;

/**
 * A set of bins, off the hit path: what a miss does, and how bins grow. It is one thread's own, or a <em>stripe</em>,
 * whose owner is whoever holds its lock. The caller of every method here holds that lock.
 */
@SuppressWarnings("GuardedBy") // see Mutex
public final class ThreadCache {
    /** The most blocks in a bin. */
    private static final int MAX_CAPACITY = 4096;

    /** How often a small bin is refused more bytes before it gets those of another. */
    private static final int REFUSALS_PER_EVICTION = 32;

    /**
     * A thread that misses for 1% of a tick's interval earns about 64 MiB. Only a bin that runs empty earns, since a thread
     * that only frees has no use for more room.
     */
    private static final long EARNED_BY_A_MISS = 128;

    final Mutex lock = new Mutex();
    final Area area = new Area();
    final Budget.Account account;
    final LargeBin large;
    private final long salt;

    /** Null in a stripe. It changes when a new thread adopts the cache of a dead one. */
    volatile @Nullable Thread owner;

    /** The next cache in its chain in {@link Owners}. */
    volatile @Nullable ThreadCache next;

    /** How many calls a stripe has served. */
    int borrowings;

    @GuardedBy("lock")
    private int slot = ThreadTable.NO_SLOT;

    /** The words that were last offered to the thread table. */
    @GuardedBy("lock")
    private long[] published = Bins.NO_AREA;

    /** Whether a pause has been here, which the owner must see to before it does anything else. */
    @GuardedBy("lock")
    private boolean stopped;

    @GuardedBy("lock")
    private int refusals;

    @GuardedBy("lock")
    private int nextVictim;

    ThreadCache(@Nullable Thread owner, Budget budget, long salt) {
        this.owner = owner;
        this.salt = salt;
        account = budget.open(owner == null);
        large = new LargeBin(account);
    }

    /** Returns a block from a bin, which it refills if need be, or {@link Bins#NONE}. */
    public long alloc(Supply supply) {
        Bin bin = binFor(supply);
        if (bin == null) {
            return Bins.NONE;
        }
        long block = Bins.pop(area.words, bin.key, bin.width == 2);
        if (block != Bins.NONE) {
            return block;
        }
        grow(bin, true);
        if (bin.capacity > 0) {
            area.refill(bin, tradeSize(bin));
        }
        return Bins.pop(area.words, bin.key, bin.width == 2);
    }

    /** Returns whether {@code block} is the last that this cache, or failing that the depot, was given. */
    public boolean wasFreedLast(Supply supply, long block) {
        Bin bin = area.find(supply.shape.key());
        if (bin == null) {
            return supply.depot.isNearTop(block); // A tick may have put the bin there, and others on top of it.
        }
        long top = area.top(bin);
        return top == Bins.NONE ? supply.depot.isOnTop(block) : top == block;
    }

    /** Puts a block that has been checked into a bin, making room if need be, and returns whether it could. */
    public boolean free(Supply supply, Slab slab, long block) {
        Bin bin = binFor(supply);
        if (bin == null) {
            return false;
        }
        if (push(bin, slab, block)) {
            return true;
        }
        grow(bin, false);
        if (bin.capacity > 0 && bin.count(area.state(bin)) == bin.capacity) {
            area.flush(bin, tradeSize(bin));
        }
        return push(bin, slab, block);
    }

    public @Nullable LargeBlock allocLarge(LargeBlocks family, long size, long alignment) {
        return large.take(family, size, alignment);
    }

    public boolean freeLarge(LargeBlock block) {
        return large.put(block);
    }

    /** Opens the owner's hit path, on the area as it now is, and gives up the lock. */
    @SuppressWarnings({"ReferenceEquality", "ArrayEquals"})
    public void unlock() {
        try {
            Thread thread = owner;
            if (thread != null && published != area.words) {
                releaseSlot();
                published = area.words;
                slot = ThreadTable.claim(thread.threadId() + salt, published);
            }
        } finally {
            lock.unlock();
        }
    }

    /**
     * Settles, and returns whether the owner's last push or pop, on the words {@code used}, counts. It does not if it
     * changed a bin after the pause had copied that bin's state.
     */
    boolean tookEffect(long[] used) {
        boolean counts = stopped && !area.touchedEvicted(used);
        settle();
        return counts;
    }

    /** Has the owner see to what a pause did. */
    void settle() {
        if (stopped) {
            area.forgetEvicted();
            area.stop(false);
            stopped = false;
        }
    }

    /** Puts the owner's present operation in doubt, and keeps it from beginning another on the hit path. */
    void stop() {
        stopped = true;
        releaseSlot();
        area.stop(true);
    }

    /** Gives the blocks of a bin, as of its paused state, to its supply. If that throws, nothing has changed. */
    void evict(Bin bin) {
        bin.supply().inherit(area.pausedBlocks(bin), bin.unwanted, Bin.allocations(bin.pausedState));
        area.remove(bin);
        account.noteRoom(area.room());
        account.giveBack(bin.capacity * bin.blockSize);
    }

    /** Returns whether it has borrowed from the pool, or its area grew while far fewer threads were busy. */
    boolean isBeyondItsShare() {
        return account.bytes() > account.share || area.room() > 2 * account.mostWords();
    }

    /** Has an owner that found both its slots taken try again at its next miss. */
    void retrySlot() {
        if (slot == ThreadTable.NO_SLOT) {
            published = Bins.NO_AREA;
        }
    }

    void releaseSlot() {
        if (slot != ThreadTable.NO_SLOT) {
            ThreadTable.release(slot);
        }
        slot = ThreadTable.NO_SLOT;
        published = Bins.NO_AREA;
    }

    private boolean push(Bin bin, Slab slab, long block) {
        return Bins.push(area.words, bin.key, bin.width == 2, slab, block) == Bins.PUSHED;
    }

    private @Nullable Bin binFor(Supply supply) {
        if (supply.isClosed()) {
            return null; // Its key may be another cache's by now.
        }
        Bin bin = area.find(supply.shape.key());
        if (bin != null) {
            return bin;
        }
        try {
            bin = new Bin(supply);
            area.add(bin);
            return bin;
        } catch (OutOfMemoryError e) {
            return null;
        }
    }

    /** Returns how many blocks to move on a miss. */
    private static int tradeSize(Bin bin) {
        return Math.min((bin.capacity + 1) / 2, bin.supply().depot.magazineSize());
    }

    /**
     * A bin doubles on each miss until it holds two magazines, which is all that a stream in one direction needs. A
     * thread's own bin goes on growing within the thread's share, and beyond that for as long as it runs empty and full
     * by turns.
     */
    private void grow(Bin bin, boolean ranEmpty) {
        int magazineSize = bin.supply().depot.magazineSize();
        account.earn(ranEmpty ? EARNED_BY_A_MISS : 0);
        boolean turned = bin.lastRanEmpty != ranEmpty;
        boolean withinShare = account.bytes() + bin.capacity * bin.blockSize <= account.share;
        bin.lastRanEmpty = ranEmpty;
        if (bin.capacity >= 2 * magazineSize && (owner == null || !(turned || withinShare))) {
            return;
        }
        long most = Math.min(MAX_CAPACITY, account.mostForOneBin() / bin.blockSize);
        int step = bin.capacity == 0
                ? Math.clamp(2048 / bin.blockSize, 2, 16)
                : Math.min(bin.capacity, Math.max(magazineSize, bin.capacity / 2));
        int wanted = (int) Math.min(step, most - bin.capacity);
        try {
            if (wanted > 0
                    && !enlarge(bin, wanted)
                    && bin.capacity < magazineSize
                    && ++refusals % REFUSALS_PER_EVICTION == 0) {
                evictAnother(bin);
                var _ = enlarge(bin, wanted);
            }
        } catch (OutOfMemoryError e) {
            // The bin stays as it is.
        }
    }

    private boolean enlarge(Bin bin, int wanted) {
        int blocks = account.grant(wanted, bin.blockSize);
        boolean enlarged = false;
        try {
            enlarged = blocks > 0 && area.enlarge(bin, bin.capacity + blocks, account.mostWords());
            account.noteRoom(area.room());
            return enlarged;
        } finally {
            if (blocks > 0 && !enlarged) {
                account.giveBack(blocks * bin.blockSize);
            }
        }
    }

    /** Evicts each of the other bins in turn, and the large blocks. A bin that is still in use soon grows again. */
    private void evictAnother(Bin growing) {
        nextVictim = (nextVictim + 1) % area.bins.size();
        Bin victim = area.bins.get(nextVictim);
        if (victim.equals(growing)) {
            large.evictAll();
            return;
        }
        victim.pausedState = area.state(victim);
        victim.unwanted = false;
        evict(victim);
        area.forgetEvicted();
    }
}
