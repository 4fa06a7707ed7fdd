package io.umem.slab.sync;

import io.umem.internal.Carrier;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock that takes one atomic to get and a plain store to give up. It is not reentrant, needs no Java heap and ignores
 * interrupts. No one wakes a waiter, who spins and then naps. A virtual thread does all that on its carrier,
 * so the holder of a lock is never left without one.
 *
 * <p>The holder must not wait for a monitor that a virtual thread may wait for off its carrier. That monitor can be
 * promised to the virtual thread, which never runs again if those who wait here have all the carriers.
 *
 * <p>Error Prone can follow only the JDK's locks. So {@code @GuardedBy} with one of these is for the reader, and its
 * class turns the check off.
 */
public final class Mutex {
    private static final int SPINS = 256;
    private static final long NAP_NANOS = 50_000;

    /**
     * A platform thread naps for a quarter of what it has waited, up to this. Otherwise thousands of waiters would leave the
     * holder no time on any core.
     */
    private static final long LONGEST_NAP_NANOS = 50_000_000;

    /** A thread that has waited this long goes first. */
    private static final long STARVING_NANOS = 2_000_000;

    private static final AtomicIntegerFieldUpdater<Mutex> HELD =
            AtomicIntegerFieldUpdater.newUpdater(Mutex.class, "held");

    private volatile int held;

    /**
     * Whether newcomers should wait for such a thread to have its turn. With more threads than cores, a reaper would
     * otherwise wait for seconds behind a thread that takes the lock again and again.
     */
    private volatile boolean starving;

    /** Takes the lock, and returns whether it had to wait. */
    public boolean lock() {
        if (tryLock()) {
            return false;
        }
        lockSlowly();
        return true;
    }

    public boolean tryLock() {
        return !starving && HELD.compareAndSet(this, 0, 1);
    }

    public void unlock() {
        HELD.lazySet(this, 0);
    }

    private void lockSlowly() {
        long start = System.nanoTime();
        for (long deferred = 0; starving && deferred < 2 * LONGEST_NAP_NANOS; deferred = System.nanoTime() - start) {
            nap(deferred);
        }
        start = System.nanoTime();
        long waited = 0;
        try {
            for (long attempt = 0; held != 0 || !HELD.compareAndSet(this, 0, 1); attempt++) {
                if (attempt < SPINS) {
                    Thread.onSpinWait();
                } else {
                    waited = System.nanoTime() - start;
                    if (waited > STARVING_NANOS) {
                        starving = true;
                    }
                    nap(waited);
                }
            }
        } finally {
            if (waited > STARVING_NANOS) {
                starving = false; // Any other that is starving says so again.
            }
        }
    }

    /** It yields only if it cannot park. On a busy Linux machine, a thread that yields may not run again for long. */
    @SuppressWarnings("ThreadPriorityCheck")
    private static void nap(long waited) {
        if (Thread.currentThread().isVirtual()) {
            Carrier.nap(NAP_NANOS);
        } else if (Thread.currentThread().isInterrupted()) {
            Thread.yield();
        } else {
            LockSupport.parkNanos(Math.clamp(waited / 4, NAP_NANOS, LONGEST_NAP_NANOS));
        }
    }
}
