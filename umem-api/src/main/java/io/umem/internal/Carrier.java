package io.umem.internal;

import io.umem.internal.os.Platform;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a virtual thread on its carrier, the platform thread that runs it.
 *
 * <p>A virtual thread that blocks gives up its carrier, and needs a free one to go on. If it holds one of our locks
 * meanwhile, threads that cannot give up theirs, as under a C library or a class initializer, may take every carrier
 * and wait for that lock for good. So whatever may block while a lock is held runs through here.
 *
 * <p>A thread cannot give up its carrier while it has a native frame on its stack, and a {@link StackWalker} calls its
 * function from one. {@code CarrierTest} fails on a JDK where that is not so. If the JVM's first walk meets a
 * full Java heap, the JDK's classes for it may be broken for good; the work is then done with no walk.
 */
public final class Carrier {
    private Carrier() {}

    /**
     * Returns a number for the platform thread that runs the caller at this moment, or failing that for the caller. It is only
     * a hint, since a virtual thread may move at any time.
     */
    public static long id() {
        Thread thread = Thread.currentThread();
        long system = thread.isVirtual() ? Platform.systemThread() : 0;
        return system != 0 ? system : thread.threadId();
    }

    /** Runs {@code action}, which keeps its carrier even if it blocks. */
    public static <T extends @Nullable Object> T pinned(Supplier<T> action) {
        if (!Thread.currentThread().isVirtual()) {
            return action.get();
        }
        Walk<T> walk = null;
        try {
            walk = new Walk<>(action);
            return StackWalker.getInstance().walk(walk);
        } catch (VirtualMachineError | LinkageError e) {
            if (walk != null && walk.started) {
                throw e;
            }
            return action.get(); // There was no stack or Java heap for the walk, and the work must still be done.
        }
    }

    /** Blocks a virtual thread and its carrier together. If there is no stack or Java heap for that, it returns at once. */
    public static void nap(long nanos) {
        try {
            StackWalker.getInstance().walk(new Nap(nanos));
        } catch (VirtualMachineError | LinkageError e) {
            Thread.onSpinWait();
        }
    }

    private record Nap(long nanos) implements Function<Stream<StackWalker.StackFrame>, Nap> {
        @Override
        public Nap apply(Stream<StackWalker.StackFrame> unused) {
            LockSupport.parkNanos(nanos);
            return this;
        }
    }

    private static final class Walk<T extends @Nullable Object> implements Function<Stream<StackWalker.StackFrame>, T> {
        private final Supplier<T> action;
        boolean started;

        Walk(Supplier<T> action) {
            this.action = action;
        }

        @Override
        public T apply(Stream<StackWalker.StackFrame> unused) {
            started = true;
            return action.get();
        }
    }
}
