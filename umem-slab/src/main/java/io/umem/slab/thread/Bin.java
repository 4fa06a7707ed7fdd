package io.umem.slab.thread;

/** What a thread cache knows of one bin beyond what the hit path needs. It is guarded by that cache's lock. */
final class Bin {
    final Supply supply;
    final int key;

    /** The index of the zero below the first block. */
    int base;

    int capacity;

    /** The capacity that it can have without moving. */
    int room;

    /** Misses of late, by which bins compete for the thread's bytes. */
    int misses;

    Bin(Supply supply) {
        this.supply = supply;
        key = supply.key();
    }

    int count(long state) {
        return Bins.top(state) - base;
    }

    long capacityBytes() {
        return capacity * supply.blockSize();
    }
}
