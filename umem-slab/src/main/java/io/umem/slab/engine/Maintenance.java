package io.umem.slab.engine;

import io.umem.internal.OwnThreads;
import io.umem.internal.UmemLog;
import java.util.concurrent.locks.LockSupport;

/** The daemon thread that ticks, so that an idle process shrinks by itself. */
final class Maintenance implements Runnable {
    private static final long SOON_NANOS = 1_000_000_000;

    private final long origin = System.nanoTime();
    private final Reaper reaper;
    private final long intervalNanos;
    private final Thread thread;
    private volatile boolean stopped;

    Maintenance(Reaper reaper, long intervalNanos) {
        this.reaper = reaper;
        this.intervalNanos = intervalNanos;
        // It inherits nothing, so that it pins nothing of whoever happened to make the allocator.
        thread = new Thread(null, null, "umem-maintenance", 0, false) {
            @Override
            public void run() {
                tickUntilStopped();
            }
        };
        thread.setDaemon(true);
        thread.setContextClassLoader(null);
    }

    /** Starts the thread, once. Starting and joining it is a third of the cost of a short-lived allocator. */
    @Override
    public synchronized void run() {
        if (intervalNanos > 0 && !stopped && thread.getState() == Thread.State.NEW) {
            try {
                thread.start();
            } catch (OutOfMemoryError noThread) {
                UmemLog.error("there is no thread for maintenance, so memory goes back only on reap()", noThread);
            }
        }
    }

    void startIfDueSoon() {
        if (intervalNanos < SOON_NANOS) {
            run();
        }
    }

    /** Has the thread, if there is one, look at the heap's growth. */
    void wake() {
        LockSupport.unpark(thread);
    }

    /** Returns once the thread has ended, unless it is the caller. */
    void stop() {
        synchronized (this) {
            stopped = true;
        }
        OwnThreads.finish(thread, JvmExit::holds);
    }

    private void tickUntilStopped() {
        long due = origin + intervalNanos;
        while (!stopped) {
            long left = due - System.nanoTime();
            if (left <= 0) {
                runOnce(true);
                due = System.nanoTime() + intervalNanos;
            } else if (reaper.wantsRelief()) {
                runOnce(false);
            } else {
                var _ = Thread.interrupted(); // only close() ends this thread, and an interrupted one cannot park
                LockSupport.parkNanos(left);
            }
        }
    }

    private void runOnce(boolean tick) {
        try {
            if (tick) {
                reaper.tick();
            } else {
                reaper.relieve();
            }
        } catch (OutOfMemoryError e) {
            // Nothing is lost, and the next tick takes the work up again.
        } catch (RuntimeException | Error e) {
            UmemLog.error("maintenance failed, and will be tried again", e);
        }
    }
}
