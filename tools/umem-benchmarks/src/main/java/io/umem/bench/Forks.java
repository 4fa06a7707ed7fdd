package io.umem.bench;

import io.umem.bench.run.Pace;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;

/** Shares a limited time out among suites. */
final class Forks {
    /** A suite that can be run again. */
    interface Repeatable {
        Pace pace();

        void fork() throws IOException, InterruptedException;
    }

    private Forks() {}

    /**
     * Runs every suite once, however long that takes. Then it repeats the timings, up to {@code most} forks each, for as
     * long as a fork that is no slower than the suite's last would end in time. Suites that wait for idle JVMs come last.
     */
    static void within(Duration time, int most, List<? extends Repeatable> suites, LongSupplier nanoClock)
            throws IOException, InterruptedException {
        long start = nanoClock.getAsLong();
        long[] lastNanos = new long[suites.size()];
        for (int i = 0; i < suites.size(); i++) {
            lastNanos[i] = timeFork(suites.get(i), nanoClock);
        }
        for (Pace pace : List.of(Pace.FORKED, Pace.IDLING)) {
            for (int fork = 1; fork < most; fork++) {
                for (int i = 0; i < suites.size(); i++) {
                    Duration end = Duration.ofNanos(nanoClock.getAsLong() - start + lastNanos[i]);
                    if (suites.get(i).pace() == pace && end.compareTo(time) <= 0) {
                        lastNanos[i] = timeFork(suites.get(i), nanoClock);
                    }
                }
            }
        }
    }

    private static long timeFork(Repeatable suite, LongSupplier nanoClock) throws IOException, InterruptedException {
        long start = nanoClock.getAsLong();
        suite.fork();
        return nanoClock.getAsLong() - start;
    }
}
