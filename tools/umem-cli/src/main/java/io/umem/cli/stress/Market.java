package io.umem.cli.stress;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemStats;
import io.umem.malloc.Malloc;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run: it keeps a number of traders at work until the time or the operations are spent, then audits the heap. */
final class Market {
    private static final int LONGEST_LIFE = 20_000;

    final Umem umem;
    final ParcelMaker supply;
    final Score tally = new Score();
    final AtomicReferenceArray<@Nullable Parcel> slots = new AtomicReferenceArray<>(2048);
    final AtomicReferenceArray<@Nullable List<Parcel>> crates = new AtomicReferenceArray<>(16);

    private final AtomicLong operationsLeft = new AtomicLong();
    private final AtomicReference<@Nullable Throwable> fault = new AtomicReference<>();
    private volatile boolean timeIsUp;

    Market(Umem umem, Malloc malloc) {
        this.umem = umem;
        this.supply = new ParcelMaker(umem, malloc);
    }

    /** Runs, telling {@code progress} the time about once a second, and returns the first fault or null. */
    @Nullable
    Throwable run(long seed, int threads, long operations, Duration time, Consumer<Duration> progress)
            throws InterruptedException {
        operationsLeft.set(operations);
        SplittableRandom random = new SplittableRandom(seed);
        CountDownLatch running = new CountDownLatch(threads);
        for (int i = 0; i < threads; i++) {
            SplittableRandom lane = random.split();
            Thread.ofPlatform().name("stress-lane-" + i).daemon().start(() -> {
                guard(() -> runTraders(lane));
                running.countDown();
            });
        }
        long start = System.nanoTime();
        while (!running.await(1, TimeUnit.SECONDS)) {
            Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
            if (elapsed.compareTo(time) >= 0) {
                timeIsUp = true;
            }
            progress.accept(elapsed);
        }
        if (fault.get() == null) {
            guard(this::audit);
        }
        return fault.get();
    }

    boolean isOver() {
        return timeIsUp || fault.get() != null;
    }

    private void runTraders(SplittableRandom random) {
        while (!isOver()) {
            long wanted = 1 + random.nextLong(random.nextBoolean() ? LONGEST_LIFE : LONGEST_LIFE / 100);
            long left = operationsLeft.getAndAdd(-wanted);
            long life = Math.min(wanted, left);
            if (life <= 0) {
                return;
            }
            Trader trader = new Trader(this, random.split());
            boolean virtual = random.nextInt(3) == 0;
            Thread.Builder builder = virtual ? Thread.ofVirtual() : Thread.ofPlatform();
            Thread thread = builder.name("stress-trader").start(() -> guard(() -> trader.live(left - life, life)));
            (virtual ? tally.virtualThreads : tally.platformThreads).increment();
            try {
                thread.join();
            } catch (InterruptedException e) {
                throw new IllegalStateException("interrupted", e);
            }
        }
    }

    private void audit() {
        verify();
        for (int i = 0; i < slots.length(); i++) {
            Trader.release(slots.getAndSet(i, null));
        }
        for (int i = 0; i < crates.length(); i++) {
            Trader.releaseAll(crates.getAndSet(i, null));
        }
        supply.close();
        umem.reap();
        verify();
        UmemStats stats = umem.stats();
        if (stats.usedBytes() != 0) {
            throw new IllegalStateException(stats.usedBytes() + " bytes are in use after every block was freed");
        }
        if (stats.peakCommittedBytes() > stats.maxMemory()) {
            throw new IllegalStateException(stats.peakCommittedBytes() + " bytes were committed, over the limit");
        }
    }

    /** Recent errors count too: the maintenance thread has no caller to throw to, nor has anyone under noabort. */
    private void verify() {
        List<UmemException> faults = new ArrayList<>(umem.inspector().verify());
        faults.addAll(umem.inspector().recentErrors());
        if (!faults.isEmpty()) {
            throw faults.getFirst();
        }
    }

    private void guard(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            fault.compareAndSet(null, e);
        }
    }
}
