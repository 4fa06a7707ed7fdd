package io.umem.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Ends the library's own threads. */
public final class OwnThreads {
    private OwnThreads() {}

    /**
     * Wakes a thread that has been told to stop, and waits for its end. An interrupt is kept for the caller.
     *
     * @param neverEnds asked after each second, so that it can end the wait
     */
    public static void finish(Thread thread, Predicate<Thread> neverEnds) {
        LockSupport.unpark(thread);
        boolean interrupted = false;
        for (boolean waiting = !thread.equals(Thread.currentThread()); waiting && thread.isAlive(); ) {
            try {
                thread.join(1000);
                waiting = thread.isAlive() && !neverEnds.test(thread);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
