package io.umem.slab.engine;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The destructor that a thread is running, with no lock held, on a block that has left its depot. Blocks leave one at a
 * time, so that a thread that needs their memory can destroy the rest itself.
 */
final class Destruction {
    /** A destructor that has run for this long may be waiting for the very thread that would wait for it. */
    static final long PATIENCE_NANOS = 1_000_000_000;

    final Cache cache;

    private final Thread thread = Thread.currentThread();
    private final CountDownLatch done = new CountDownLatch(1);
    private final LongSupplier clock;
    private final long start;

    Destruction(Cache cache, LongSupplier clock) {
        this.cache = cache;
        this.clock = clock;
        start = clock.getAsLong();
    }

    boolean isOnThisThread() {
        return thread.equals(Thread.currentThread());
    }

    /** Needs no Java heap. */
    void end() {
        done.countDown();
    }

    /**
     * Returns whether it has ended. Whatever interrupts come, it waits for that, unless the thread is exiting the JVM or, if
     * {@code briefly}, has run for too long.
     */
    boolean await(boolean briefly) {
        boolean interrupted = false;
        for (boolean waiting = true; waiting; ) {
            try {
                long nanos = PATIENCE_NANOS - (briefly ? clock.getAsLong() - start : 0);
                waiting = !done.await(nanos, TimeUnit.NANOSECONDS) && !briefly && !JvmExit.holds(thread);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return done.getCount() == 0;
    }
}
