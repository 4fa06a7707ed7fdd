package io.umem.slab.thread;

import java.util.List;

/**
 * Shares one thread's bytes among its bins. A bin doubles on each miss while there are bytes to be had; after that, the
 * bins that miss take them from those that do not. The caller holds the thread cache's lock.
 */
final class BinSizer {
    /** Keeps every index within the 16 bits of a state, with room to move bins about. */
    private static final int MAX_SLOTS = 20_000;

    private static final int MISSES_BETWEEN_REVIEWS = 16;

    private final Budget budget;
    private long bytes;
    private int slots;
    private int unservedMisses;

    BinSizer(Budget budget) {
        this.budget = budget;
    }

    long bytes() {
        return bytes;
    }

    void onMiss(BinArray array, Bin bin, int stripe) {
        bin.misses = Math.min(bin.misses + 1, 1 << 16);
        int wanted = growth(bin);
        if (wanted > 0 && !grow(array, bin, wanted) && ++unservedMisses >= MISSES_BETWEEN_REVIEWS) {
            unservedMisses = 0;
            if (shrinkAnother(array, bin, stripe)) {
                grow(array, bin, wanted);
            }
        }
    }

    /** Gives up {@code blocks} of a bin's capacity. */
    void release(Bin bin, int blocks) {
        long freed = blocks * bin.supply.blockSize();
        bytes -= freed;
        slots -= blocks;
        budget.giveBack(freed);
    }

    /** Passes on the oldest blocks of a bin until {@code keep} are left, as far as its cache will have them. */
    static void flush(BinArray array, Bin bin, int keep, int stripe) {
        int count = array.count(bin);
        if (count > keep) {
            long[] words = array.words();
            int flushed = bin.supply.flush(stripe, words, bin.base + 1, count - keep);
            System.arraycopy(words, bin.base + 1 + flushed, words, bin.base + 1, count - flushed);
            array.setCount(bin, count - flushed);
        }
    }

    private int growth(Bin bin) {
        long blockSize = bin.supply.blockSize();
        int step = bin.capacity == 0 ? Math.clamp(2048 / blockSize, 2, 16) : bin.capacity;
        return Math.min(step, budget.maxCapacity(blockSize) - bin.capacity);
    }

    private boolean grow(BinArray array, Bin bin, int wanted) {
        int blocks = budget.grant(bytes, Math.min(wanted, MAX_SLOTS - slots), bin.supply.blockSize());
        if (blocks == 0) {
            return false;
        }
        bytes += blocks * bin.supply.blockSize();
        slots += blocks;
        try {
            array.setCapacity(bin, bin.capacity + blocks);
        } catch (OutOfMemoryError e) {
            release(bin, blocks);
        }
        return true;
    }

    /** Halves the bin that has the most bytes for each miss, if it has clearly more than the needy one would. */
    private boolean shrinkAnother(BinArray array, Bin needy, int stripe) {
        List<Bin> bins = array.bins();
        Bin victim = needy;
        long most = 8 * Math.max(needy.capacityBytes(), needy.supply.blockSize()) / (needy.misses + 1);
        for (int i = 0; i < bins.size(); i++) {
            Bin bin = bins.get(i);
            long bytesForEachMiss = bin.capacityBytes() / (bin.misses + 1);
            if (bytesForEachMiss > most) {
                most = bytesForEachMiss;
                victim = bin;
            }
            bin.misses -= (bin.misses + 7) / 8;
        }
        if (victim == needy) {
            return false;
        }
        flush(array, victim, victim.capacity / 2, stripe);
        int capacity = Math.max(victim.capacity / 2, array.count(victim));
        release(victim, victim.capacity - capacity);
        array.setCapacity(victim, capacity);
        return true;
    }
}
