package io.umem.slab;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A second thread that does one thing at a time, when it is told to. Closing it waits until it is dead. */
public final class Worker implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 60;

    public final Thread thread;
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private volatile boolean closed;

    public Worker() {
        this(Thread.ofPlatform().daemon());
    }

    public Worker(Thread.Builder builder) {
        thread = builder.start(this::serve);
    }

    /** Returns what a new thread, which is dead by then, made of {@code task}. */
    public static <T> T once(Callable<T> task) {
        try (Worker worker = new Worker()) {
            return worker.call(task);
        }
    }

    public static <T> T result(Future<T> future) {
        try {
            return future.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            throw new AssertionError(e);
        }
    }

    public <T> Future<T> start(Callable<T> task) {
        FutureTask<T> future = new FutureTask<>(task);
        tasks.add(future);
        return future;
    }

    public <T> T call(Callable<T> task) {
        return result(start(task));
    }

    public void run(Runnable task) {
        var _ = call(() -> {
            task.run();
            return true;
        });
    }

    /** Starts a task, and returns once it has ended or has to wait in {@code method}. */
    @SuppressWarnings("ThreadPriorityCheck") // the worker may need this very core
    public <T> Future<T> startUntil(String method, Callable<T> task) {
        Future<T> future = start(task);
        while (!future.isDone() && !isIn(method)) {
            Thread.yield();
        }
        return future;
    }

    @Override
    public void close() {
        tasks.add(() -> closed = true);
        try {
            thread.join(Duration.ofSeconds(PATIENCE_SECONDS));
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private boolean isIn(String method) {
        return Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.getMethodName().equals(method));
    }

    private void serve() {
        try {
            while (!closed) {
                tasks.take().run();
            }
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
