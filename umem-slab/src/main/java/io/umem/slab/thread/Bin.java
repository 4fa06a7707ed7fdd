package io.umem.slab.thread;

import io.umem.slab.magazine.Loan;

/** What is known of one bin off the hit path. All but {@link Loan}'s methods need the thread cache's lock. */
final class Bin implements Loan {
    final Supply supply;
    final int key;
    final int maxCapacity;
    private final ThreadCache cache;

    /** The word of the zero below the first block. */
    int base;

    int capacity;

    /** The capacity that it can have without moving. */
    int room;

    /** Misses of late, by which bins compete for the thread's bytes. */
    int misses;

    /** The operations for which the owner, who alone touches this, will not try a bin that could get no capacity. */
    int bypass;

    /** The state at the last periodic reap. */
    long stateAtTick = -1;

    /** The state as a pause saw it, which is the last word on an evicted bin. */
    long pausedState;

    /** Whether the alarm has ever been set. */
    boolean armed;

    /** How far setting the alarm has moved the state's counter down. */
    long skew;

    boolean evicted;
    private volatile boolean onLoan;
    private volatile boolean recalled;

    Bin(Supply supply, int maxCapacity, ThreadCache cache) {
        this.supply = supply;
        this.maxCapacity = maxCapacity;
        this.cache = cache;
        key = supply.key();
    }

    int count(long state) {
        return Bins.top(state) - base;
    }

    long allocations(long state) {
        return (Bins.counter(state) + skew) & (-1L >>> 16);
    }

    long capacityBytes() {
        return capacity * supply.blockSize();
    }

    boolean isRecalled() {
        return recalled;
    }

    void setOnLoan(boolean onLoan) {
        recalled = false;
        this.onLoan = onLoan;
    }

    @Override
    public boolean isOut() {
        return onLoan;
    }

    @Override
    public void recall() {
        recalled = true;
        cache.summon();
    }
}
