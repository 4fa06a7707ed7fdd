package io.umem.slab.thread;

import java.util.List;

/**
 * Shares one thread's bytes among its bins. A bin doubles on each miss while there are bytes to be had. After that it
 * asks its stripe for a loan, and failing that takes bytes from a bin that does not miss. The caller holds the thread
 * cache's lock and, to change a capacity, is the owner.
 */
final class BinSizer {
    /** Keeps every word of an area within the 16 bits of a state, with room to move bins about. */
    private static final int MAX_SLOTS = 30_000;

    private static final int MISSES_BETWEEN_REVIEWS = 32;

    private final Area area;
    private final Budget budget;
    private final int stripe;

    /** The capacity of the bins that are not on loan. */
    private long bytes;

    private int slots;
    private int unservedMisses;

    BinSizer(Area area, Budget budget, int stripe) {
        this.area = area;
        this.budget = budget;
        this.stripe = stripe;
    }

    long bytes() {
        return bytes;
    }

    void onMiss(Bin bin) {
        if (bin.isOut()) {
            return;
        }
        bin.misses = Math.min(bin.misses + 1, 1 << 16);
        boolean mayGrow = bin.capacity < bin.maxCapacity;
        if ((mayGrow && grow(bin)) || borrow(bin)) {
            return;
        }
        if (mayGrow && ++unservedMisses >= MISSES_BETWEEN_REVIEWS) {
            unservedMisses = 0;
            if (shrinkAnother(bin)) {
                grow(bin);
            }
        }
    }

    /** Gives a recalled magazine back to its stripe, which leaves the bin with no capacity. */
    void returnLoan(Bin bin) {
        if (!bin.isOut()) {
            bin.setOnLoan(false); // the recall crossed with the end of the loan
            return;
        }
        area.flush(bin, 0, stripe);
        if (area.count(bin) > 0) {
            long[] refused = area.blocks(bin, area.state(bin));
            area.setCount(bin, 0);
            try {
                bin.supply.inherit(refused, 0);
            } catch (OutOfMemoryError e) {
                area.setCount(bin, refused.length);
                throw e;
            }
        }
        release(bin);
        area.setCapacity(bin, 0);
    }

    /** Takes all of a bin's capacity off the books. */
    void release(Bin bin) {
        bytes -= bin.isOut() ? 0 : bin.capacityBytes();
        slots -= bin.capacity;
        budget.giveBack(bin.capacityBytes());
        bin.setOnLoan(false);
    }

    private boolean grow(Bin bin) {
        long blockSize = bin.supply.blockSize();
        if (budget.perThread() - bytes < blockSize) {
            return false;
        }
        int step = bin.capacity == 0 ? Math.clamp(2048 / blockSize, 2, 16) : bin.capacity;
        int blocks = budget.grant(bytes, Math.min(step, bin.maxCapacity - bin.capacity), blockSize);
        if (blocks == 0 || !resize(bin, bin.capacity + blocks)) {
            budget.giveBack(blocks * blockSize);
            return false;
        }
        bytes += blocks * blockSize;
        return true;
    }

    private boolean borrow(Bin bin) {
        int rounds = bin.supply.magazines().offer(stripe);
        long loanBytes = rounds * bin.supply.blockSize();
        int ownCapacity = bin.capacity;
        long ownBytes = bin.capacityBytes();
        if (rounds <= ownCapacity || !budget.grantLoan(loanBytes)) {
            return false;
        }
        bin.setOnLoan(true);
        if (!resize(bin, rounds) || !bin.supply.magazines().lend(stripe, bin)) {
            resize(bin, ownCapacity);
            bin.setOnLoan(false);
            budget.giveBack(loanBytes);
            return false;
        }
        bytes -= ownBytes;
        budget.giveBack(ownBytes);
        return true;
    }

    /** Halves the bin that has the most bytes for each miss, if it has far more than the needy one would. */
    private boolean shrinkAnother(Bin needy) {
        List<Bin> bins = area.bins();
        Bin victim = null;
        long most = 8 * Math.max(needy.capacityBytes(), needy.supply.blockSize()) / (needy.misses + 1);
        for (int i = 0; i < bins.size(); i++) {
            Bin bin = bins.get(i);
            if (!bin.isOut() && bin.capacityBytes() > most * (bin.misses + 1)) {
                most = bin.capacityBytes() / (bin.misses + 1);
                victim = bin;
            }
            bin.misses -= bin.misses / 16 + Integer.signum(bin.misses);
        }
        if (victim == null) {
            return false;
        }
        long before = victim.capacityBytes();
        area.flush(victim, victim.capacity / 2, stripe);
        resize(victim, Math.max(victim.capacity / 2, area.count(victim)));
        bytes -= before - victim.capacityBytes();
        budget.giveBack(before - victim.capacityBytes());
        return true;
    }

    /** Making a bin smaller always works. */
    private boolean resize(Bin bin, int capacity) {
        int added = capacity - bin.capacity;
        if (added > 0 && (slots + added > MAX_SLOTS || budget.isOutOfMemory())) {
            return false;
        }
        try {
            area.setCapacity(bin, capacity);
        } catch (OutOfMemoryError e) {
            budget.setOutOfMemory(true);
            return false;
        }
        slots += added;
        return true;
    }
}
