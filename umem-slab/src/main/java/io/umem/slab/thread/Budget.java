package io.umem.slab.thread;

import java.util.concurrent.atomic.AtomicLong;

/** The bytes of capacity that each thread cache may have, and that all bins together may, those on loan included. */
final class Budget {
    /** Bounds a bin, and so the work of one miss. */
    private static final int MAX_BIN = 2048;

    private final long perThread;
    private final long total;
    private final AtomicLong granted = new AtomicLong();

    /** Set when there was no memory for an area, until the next reap: asking the JDK again may cost a full GC. */
    private volatile boolean outOfMemory;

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

    boolean isOutOfMemory() {
        return outOfMemory;
    }

    void setOutOfMemory(boolean outOfMemory) {
        this.outOfMemory = outOfMemory;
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

    /** Grants the bytes for a loan, if that leaves half of the total to the threads' own bins. */
    boolean grantLoan(long bytes) {
        long before = granted.get();
        return bytes <= total / 2 - before && granted.compareAndSet(before, before + bytes);
    }

    void giveBack(long bytes) {
        granted.addAndGet(-bytes);
    }
}
