package io.umem.slab.engine;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Exits the JVM once, for all allocators, and never returns.
 *
 * <p>A shutdown hook that blocked here would hang the JVM, and Java does not say which threads are hooks. One that was
 * running before our own exit began is surely none, and blocks for good, as does a virtual thread, of which
 * there is no list. Any other that comes during a shutdown gives
 * the hooks a few seconds to finish, and then halts the JVM.
 *
 * <p>This class must have no initializer, since it may first be used when the Java heap is full.
 */
public final class JvmExit {
    private static final long GRACE_NANOS = 3_000_000_000L;

    private static @Nullable Exit first;

    private record Exit(int status, Thread thread, Set<Thread> notHooks, Set<Thread> held) {}

    private JvmExit() {}

    /** Returns whether a thread has come here. A shutdown hook that waited for it would hang the JVM. */
    public static synchronized boolean holds(Thread thread) {
        return first != null && first.held().contains(thread);
    }

    static void exit(int status, @Nullable String message) {
        Exit exit = claim(status, message);
        Thread current = Thread.currentThread();
        boolean mayBeHook = exit.notHooks().isEmpty()
                || !(current.isVirtual() || exit.notHooks().contains(current));
        if (exit.thread() == current && !isShuttingDown()) {
            System.exit(status);
        }
        long deadline = System.nanoTime() + GRACE_NANOS;
        while (!mayBeHook || deadline - System.nanoTime() > 0) {
            var _ = Thread.interrupted();
            LockSupport.parkNanos(GRACE_NANOS / 16);
        }
        Runtime.getRuntime().halt(exit.status());
    }

    private static synchronized Exit claim(int status, @Nullable String message) {
        if (first == null) {
            if (message != null) {
                System.err.println(message);
            }
            Set<Thread> running = Thread.getAllStackTraces().keySet();
            first = new Exit(status, Thread.currentThread(), isShuttingDown() ? Set.of() : running, new HashSet<>());
        }
        first.held().add(Thread.currentThread());
        return first;
    }

    private static boolean isShuttingDown() {
        try {
            Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
            return false;
        } catch (IllegalStateException e) {
            return true;
        }
    }
}
