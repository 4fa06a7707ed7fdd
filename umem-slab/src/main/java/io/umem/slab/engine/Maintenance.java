package io.umem.slab.engine;

import io.umem.internal.Log;
import io.umem.internal.Threads;
import java.util.concurrent.locks.LockSupport;

/** The daemon thread that ticks, so that an idle process shrinks by itself. */
final class Maintenance {
    private static final long SOON_NANOS = 1_000_000_000;

    private final long origin = System.nanoTime();
    private final Runnable tick;
    private final long intervalNanos;
    private final Thread thread;
    private volatile boolean stopped;

    Maintenance(Runnable tick, long intervalNanos) {
        this.tick = tick;
        this.intervalNanos = intervalNanos;
        // It inherits nothing, so that it pins nothing of whoever happened to make the allocator.
        thread = Thread.ofPlatform()
                .name("umem-maintenance")
                .daemon()
                .inheritInheritableThreadLocals(false)
                .unstarted(this::run);
        thread.setContextClassLoader(null);
    }

    /** Starts the thread, once. Starting and joining it is a third of the cost of a short-lived allocator. */
    synchronized void start() {
        if (intervalNanos > 0 && !stopped && thread.getState() == Thread.State.NEW) {
            try {
                thread.start();
            } catch (OutOfMemoryError noThread) {
                Log.error("there is no thread for maintenance, so memory goes back only on reap()", noThread);
            }
        }
    }

    void startIfDueSoon() {
        if (intervalNanos < SOON_NANOS) {
            start();
        }
    }

    /** Returns once the thread has ended, unless it is the caller. */
    void stop() {
        synchronized (this) {
            stopped = true;
        }
        Threads.finish(thread);
    }

    private void run() {
        long due = origin + intervalNanos;
        while (!stopped) {
            long left = due - System.nanoTime();
            if (left > 0) {
                var _ = Thread.interrupted(); // only close() ends this thread, and an interrupted one cannot park
                LockSupport.parkNanos(left);
            } else {
                tickOnce();
                due = System.nanoTime() + intervalNanos;
            }
        }
    }

    private void tickOnce() {
        try {
            tick.run();
        } catch (OutOfMemoryError e) {
            // Nothing is lost, and the next tick takes the work up again.
        } catch (RuntimeException | Error e) {
            Log.error("maintenance failed, and will be tried again", e);
        }
    }
}
