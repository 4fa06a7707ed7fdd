package io.umem.tests.contract;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.function.ThrowingConsumer;

/** Other threads' parts in a test. What they throw fails the test, and so does a hang. */
public final class Threads {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private Threads() {}

    /** A started piece of work. */
    public record Errand(Thread thread, FutureTask<Void> result) {
        /** Returns once the thread is dead. */
        public void join() {
            try {
                if (!thread.join(PATIENCE)) {
                    throw new AssertionError("a thread hangs at " + Arrays.toString(thread.getStackTrace()));
                }
                result.get();
            } catch (InterruptedException | ExecutionException e) {
                throw new AssertionError(e.getCause() != null ? e.getCause() : e);
            }
        }
    }

    /** Threads that have done their work and stay alive, doing nothing, until this is closed. */
    public record Idlers(List<Errand> tasks, CountDownLatch dismissed) implements AutoCloseable {
        @Override
        public void close() {
            dismissed.countDown();
            tasks.forEach(Errand::join);
        }
    }

    public static Errand start(Executable work) {
        return start(Thread.ofPlatform().daemon(), work);
    }

    public static Errand start(Thread.Builder kind, Executable work) {
        FutureTask<Void> result = new FutureTask<>(() -> {
            try {
                work.execute();
                return null;
            } catch (Exception | Error e) {
                throw e;
            } catch (Throwable e) {
                throw new AssertionError(e);
            }
        });
        return new Errand(kind.start(result), result);
    }

    /** Runs {@code work} on a new platform thread, to its death. */
    public static void run(Executable work) {
        start(work).join();
    }

    public static void runVirtual(Executable work) {
        start(Thread.ofVirtual(), work).join();
    }

    /** Runs {@code count} platform threads at once, each with its number, to their deaths. */
    public static void together(int count, ThrowingConsumer<Integer> work) {
        CyclicBarrier gun = new CyclicBarrier(count);
        IntStream.range(0, count)
                .mapToObj(number -> start(() -> {
                    gun.await();
                    work.accept(number);
                }))
                .toList()
                .forEach(Errand::join);
    }

    /** Runs {@code work} on {@code count} threads, one after another, and leaves them all alive. */
    public static Idlers idleAfter(int count, Executable work) {
        Idlers idlers = new Idlers(new ArrayList<>(), new CountDownLatch(1));
        Semaphore done = new Semaphore(0);
        for (int i = 0; i < count; i++) {
            idlers.tasks().add(start(() -> {
                try {
                    work.execute();
                } finally {
                    done.release();
                }
                idlers.dismissed().await();
            }));
            done.acquireUninterruptibly();
        }
        return idlers;
    }

    /** Waits for something that another thread is bound to bring about. */
    public static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                throw new AssertionError("gave up waiting until " + what);
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    /** Returns the library's live threads. */
    public static Set<Thread> ofTheLibrary() {
        Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
        threads.removeIf(thread -> !thread.getName().startsWith("umem-"));
        return threads;
    }
}
