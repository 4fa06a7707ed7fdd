package io.umem.slab.thread;

import io.umem.slab.magazine.MagazineLayer.Outcome;
import io.umem.slab.magazine.ShortLock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One platform thread's bins, off the hit path. What is not volatile or final is guarded by the lock. */
public final class ThreadCache {
    /** What {@link #alloc} returns when the thread has no bin to serve from. */
    public static final long NO_BIN = -1;

    /** How many operations pass a bin by once it was found that there are no bytes for it. */
    private static final int BYPASS = 32;

    final ShortLock lock = new ShortLock();
    final Area area = new Area();
    final BinSizer sizer;
    private final ThreadCaches registry;
    private final Budget budget;
    private final int stripe;

    /** Changes when a new thread adopts the cache of a dead one. */
    volatile Thread thread;

    /** The next cache in the registry's chain. */
    volatile @Nullable ThreadCache next;

    /** The owner reads it with no lock: a slot that has been released is no longer its own. */
    private int slot = ThreadTable.NO_SLOT;

    /** Whether a bin has been evicted or recalled, which the owner must see to before it does anything else. */
    private volatile boolean summoned;

    ThreadCache(ThreadCaches registry, Budget budget, Thread thread, int stripe) {
        this.registry = registry;
        this.budget = budget;
        this.thread = thread;
        this.stripe = stripe;
        sizer = new BinSizer(area, budget, stripe);
    }

    public int stripe() {
        return stripe;
    }

    /** Returns the owner's handle, if it is in a slot that {@link ThreadTable#find} does not look at; or else 0. */
    public long displacedHandle() {
        return ThreadTable.findDisplaced(slot, registry.salt());
    }

    /** Refills the bin and returns a block from it, or 0 if the cache has none, or {@link #NO_BIN}. */
    public long alloc(Supply supply) {
        if (bypasses(supply)) {
            return NO_BIN;
        }
        lock.lock();
        try {
            Bin bin = settle() ? open(supply) : null;
            if (bin != null && area.count(bin) == 0 && miss(bin)) {
                area.refill(bin, stripe);
            }
            return bin == null || bin.capacity == 0 ? NO_BIN : area.pop(bin);
        } finally {
            leave();
        }
    }

    /** Makes room in the bin and puts a block there; {@code vetted} says that it is not free further down. */
    public Outcome free(Supply supply, long address, boolean vetted) {
        if (!vetted && bypasses(supply)) {
            return Outcome.REFUSED;
        }
        lock.lock();
        try {
            return settle() ? keep(supply, address, vetted) : Outcome.REFUSED;
        } finally {
            leave();
        }
    }

    /**
     * Sets a bin's alarm to let {@code gap} allocations pass, and returns whether it was set for the very next one. It
     * was not if it was never set, or if a way of allocating that does not look at it has gone past it.
     */
    public boolean resetAlarm(int key, long gap) {
        lock.lock();
        try {
            Bin bin = area.find(key);
            return bin != null && !bin.evicted && area.resetAlarm(bin, gap);
        } finally {
            lock.unlock();
        }
    }

    /** Tells the owner whether its last push or pop, which found the stop word set, counts. */
    boolean tookEffect(int key) {
        lock.lock();
        try {
            Bin bin = area.find(key);
            boolean counts = bin == null || !bin.evicted || area.state(bin) == bin.pausedState;
            settle();
            return counts;
        } finally {
            leave();
        }
    }

    /** Has the owner come to see to its bins. It needs no lock. */
    void summon() {
        summoned = true;
        area.stop(true);
    }

    // The caller of everything below holds the lock.

    /** Gives the blocks of a paused bin to its cache. If that throws, nothing has changed. */
    void evict(Bin bin) {
        long[] blocks = area.blocks(bin, bin.pausedState);
        bin.evicted = true;
        summoned = true;
        try {
            bin.supply.inherit(blocks, bin.allocations(bin.pausedState));
        } catch (OutOfMemoryError e) {
            bin.evicted = false;
            throw e;
        }
        sizer.release(bin);
        area.bins().remove(bin);
    }

    /** Lets go of the slot, until the owner next has a bin. */
    void releaseSlot() {
        if (slot != ThreadTable.NO_SLOT) {
            ThreadTable.release(slot);
            slot = ThreadTable.NO_SLOT;
        }
    }

    private Outcome keep(Supply supply, long address, boolean vetted) {
        Bin bin = area.find(supply.key());
        if (bin != null && area.peek(bin) == address) {
            return Outcome.REPEATED;
        }
        if (!vetted && (bin == null || bin.capacity == 0)) {
            return Outcome.UNSURE;
        }
        bin = open(supply);
        if (bin != null && area.count(bin) == bin.capacity && miss(bin) && area.count(bin) == bin.capacity) {
            area.flush(bin, bin.capacity / 2, stripe);
        }
        if (bin == null || area.count(bin) == bin.capacity) {
            return Outcome.REFUSED;
        }
        area.push(bin, address);
        return Outcome.CACHED;
    }

    /** Only the owner changes what this reads, so it needs no lock. */
    private boolean bypasses(Supply supply) {
        Bin bin = area.find(supply.key());
        if (bin == null || bin.bypass == 0 || summoned) {
            return false;
        }
        bin.bypass--;
        return true;
    }

    /** Notes a miss, and returns whether the bin has any capacity after that. */
    private boolean miss(Bin bin) {
        sizer.onMiss(bin);
        bin.bypass = bin.capacity == 0 ? BYPASS : 0;
        return bin.capacity > 0;
    }

    /** Sees to the bins that were evicted or recalled, and returns whether the others can be used. */
    private boolean settle() {
        if (summoned) {
            summoned = false;
            area.forgetEvicted();
            try {
                List<Bin> bins = area.bins();
                for (int i = 0; i < bins.size(); i++) {
                    if (bins.get(i).isRecalled()) {
                        sizer.returnLoan(bins.get(i));
                    }
                }
            } catch (OutOfMemoryError e) {
                summoned = true;
            }
        }
        return !registry.isClosed();
    }

    /** Returns the bin for {@code supply}, if it can have one. */
    private @Nullable Bin open(Supply supply) {
        Bin bin = area.find(supply.key());
        if (supply.isClosed() || (bin == null && budget.isOutOfMemory())) {
            return null;
        }
        if (bin == null) {
            try {
                bin = new Bin(supply, budget.maxCapacity(supply.blockSize()), this);
                area.add(bin);
            } catch (OutOfMemoryError e) {
                budget.setOutOfMemory(true);
                return null;
            }
        }
        return bin;
    }

    /** Lets go of the lock even if the stack overflows on the way. */
    private void leave() {
        try {
            resume();
        } finally {
            lock.unlock();
        }
    }

    /** Opens the hit path, on the area as it now is. */
    private void resume() {
        if (slot != ThreadTable.NO_SLOT && ThreadTable.handle(slot) != area.handle()) {
            releaseSlot();
        }
        if (slot == ThreadTable.NO_SLOT && !area.bins().isEmpty()) {
            slot = registry.claimSlot(thread, area.handle());
        }
        if (summoned || area.isStopped()) {
            area.stop(false);
            if (summoned) {
                area.stop(true);
            }
        }
    }
}
