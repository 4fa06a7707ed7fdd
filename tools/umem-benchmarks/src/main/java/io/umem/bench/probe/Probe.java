package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.UmemAddresses;
import java.util.SplittableRandom;

/** What the probes share: timing, seeding and output. */
public final class Probe {
    /** The system property that says how long to warm up. */
    public static final String WARMUP_MILLIS = "umem.bench.warmupMillis";

    /** The system property that says how long to measure. */
    public static final String MEASURE_MILLIS = "umem.bench.measureMillis";

    /** The system property that divides the memory, work and waiting of a big measurement, for a quick trial. */
    public static final String SHRINK = "umem.bench.shrink";

    /** The line that a probe prints when its work is done, and it begins to wait. */
    public static final String IDLING = "idling";

    private static final int SPELLS = 20;

    private Probe() {}

    public static int shrink() {
        return Math.max(1, Integer.getInteger(SHRINK, 1));
    }

    static long warmupMillis() {
        return Long.getLong(WARMUP_MILLIS, 450);
    }

    static long measureMillis() {
        return Long.getLong(MEASURE_MILLIS, 400);
    }

    /** Runs {@code action} for a time, and at least once, and returns how often. */
    static long repeat(long millis, Runnable action) {
        long start = System.nanoTime();
        long count = 0;
        do {
            action.run();
            count++;
        } while (System.nanoTime() - start < millis * 1_000_000);
        return count;
    }

    /** Warms up, then returns the mean nanoseconds that {@code action} takes in the fastest of several spells. */
    static double nanosEach(Runnable action) {
        repeat(warmupMillis() / 2, action);
        double fastest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < SPELLS; i++) {
            long start = System.nanoTime();
            long count = repeat(measureMillis() / 2 / SPELLS, action);
            fastest = Math.min(fastest, (double) (System.nanoTime() - start) / count);
        }
        return fastest;
    }

    /** Does nothing for a time, during which another job may have the processors. */
    static void idle(long millis) throws InterruptedException {
        System.out.println(IDLING);
        Thread.sleep(millis / shrink());
    }

    /** Returns the numbers below {@code count}, in a seeded random order. */
    static int[] shuffled(int count) {
        SplittableRandom random = new SplittableRandom(count);
        int[] order = new int[count];
        for (int i = 0; i < count; i++) {
            int other = random.nextInt(i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        return order;
    }

    /** Makes an allocator on a backend, and refuses the other that umem would fall back on. */
    static Umem umemOn(String backend) {
        Umem umem = UmemAddresses.settled(Umem.builder().options("backend=" + backend));
        if (!umem.stats().backend().equals(backend)) {
            throw new IllegalStateException("asked for the backend " + backend + ", and got "
                    + umem.stats().backend());
        }
        return umem;
    }

    static void print(String metric, double value) {
        System.out.println(metric + " " + value);
    }
}
