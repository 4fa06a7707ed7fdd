package io.umem.slab.thread;

import java.util.concurrent.atomic.AtomicLong;

/** The bytes of capacity that each thread cache, and all of them together, may have. */
final class Budget {
    /** Bounds a bin, and so the work of one miss. */
    private static final int MAX_BIN = 2048;

    private final long perThread;
    private final long total;
    private final AtomicLong granted = new AtomicLong();

    Budget(long perThread, long total) {
        this.perThread = Math.min(perThread, total);
        this.total = total;
    }

    long perThread() {
        return perThread;
    }

    long granted() {
        return granted.get();
    }

    long total() {
        return total;
    }

    /** Returns the most blocks in a bin: no one cache gets more than a quarter of a thread's bytes. */
    int maxCapacity(long blockSize) {
        return (int) Math.min(perThread / 4 / blockSize, MAX_BIN);
    }

    /** Grants room for up to {@code wanted} more blocks to a thread that has {@code held} bytes; returns how many. */
    int grant(long held, int wanted, long blockSize) {
        while (true) {
            long before = granted.get();
            long free = Math.min(perThread - held, total - before);
            if (free < blockSize) {
                return 0;
            }
            int blocks = (int) Math.min(wanted, free / blockSize);
            if (granted.compareAndSet(before, before + blocks * blockSize)) {
                return blocks;
            }
        }
    }

    void giveBack(long bytes) {
        granted.addAndGet(-bytes);
    }
}
