package io.umem.internal;

import java.util.concurrent.locks.LockSupport;

/** Ends the library's own threads. */
public final class OwnThreads {
    private OwnThreads() {}

    /** Wakes a thread that has been told to stop, and waits for its end. An interrupt is kept for the caller. */
    public static void finish(Thread thread) {
        LockSupport.unpark(thread);
        boolean interrupted = false;
        while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
