package io.umem.slab.magazine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock for a few nanoseconds' work: one atomic to take and a plain store to give up, half the cost of a monitor. It
 * is not reentrant, never allocates and ignores interrupts. No one wakes a waiter, who spins, then yields, then naps.
 */
public class ShortLock {
    private static final int SPINS = 128;
    private static final int YIELDS = 16;
    private static final long NAP_NANOS = 50_000;
    private static final VarHandle HELD;

    static {
        try {
            HELD = MethodHandles.lookup().findVarHandle(ShortLock.class, "held", int.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field for the lock", e);
        }
        // Linking a VarHandle call allocates, which must not wait for the first unlock under a full Java heap.
        ShortLock lock = new ShortLock();
        lock.lock();
        lock.unlock();
    }

    private volatile int held;
    private long acquisitions;

    /** Takes the lock, and returns whether it had to wait. */
    public final boolean lock() {
        boolean contended = !tryLock();
        if (contended) {
            lockSlowly();
        }
        acquisitions++;
        return contended;
    }

    public final void unlock() {
        try {
            HELD.setRelease(this, 0);
        } catch (StackOverflowError _) {
            held = 0; // until it is compiled, the line above is several calls deep
        }
    }

    /** Returns how often the lock was taken; without the lock, an estimate. */
    public final long acquisitions() {
        return acquisitions;
    }

    /** Waits a little, and longer as {@code attempt} grows. */
    @SuppressWarnings("ThreadPriorityCheck") // the holder may need this very core
    static void backOff(long attempt) {
        if (attempt < SPINS) {
            Thread.onSpinWait();
        } else if (attempt < SPINS + YIELDS || Thread.currentThread().isInterrupted()) {
            Thread.yield();
        } else {
            LockSupport.parkNanos(NAP_NANOS);
        }
    }

    /** Takes the lock if it is free, which {@link #acquisitions} does not count. */
    final boolean tryLock() {
        return HELD.compareAndSet(this, 0, 1);
    }

    private void lockSlowly() {
        for (long attempt = 0; held != 0 || !tryLock(); attempt++) {
            backOff(attempt);
        }
    }
}
