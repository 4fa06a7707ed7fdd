package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.Slots;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.bench.workload.Steps;
import io.umem.bench.workload.Workload;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;

/** Times each operation of churn by itself. The argument is the allocator. */
public final class LatencyProbe {
    /** A hundred times as often as by default, so that a run of a few seconds meets many passes. */
    private static final Duration REAP_INTERVAL = Duration.ofMillis(100);

    private static final long LEAST_MILLIS = 5 * REAP_INTERVAL.toMillis();
    private static final int ROUND = 1024;

    private final long[] steps = Workload.steps("churn");
    private final Histogram histogram = new Histogram();
    private final Slots slots;
    private int position;

    private LatencyProbe(Allocator allocator) {
        int[] sizes = Steps.sizesBefore(steps, 0);
        slots = allocator.slots(sizes.length);
        for (int slot = 0; slot < sizes.length; slot++) {
            slots.allocate(slot, sizes[slot]);
        }
    }

    public static void main(String[] args) {
        Contender contender = Contender.valueOf(args[0]);
        boolean ours = contender == Contender.UMEM;
        LatencyProbe probe = new LatencyProbe(
                ours
                        ? new UmemAddresses(UmemAddresses.settled(Umem.builder().reapInterval(REAP_INTERVAL)))
                        : contender.open());
        Runnable round = probe::round;
        Probe.repeat(Probe.warmupMillis(), round);
        long wakesBefore = maintenanceWakes();
        probe.histogram.clear();
        Probe.repeat(Math.max(LEAST_MILLIS, 2 * Probe.measureMillis()), round);
        if (ours) {
            long wakes = maintenanceWakes() - wakesBefore;
            if (wakes <= 0) {
                throw new IllegalStateException("umem's maintenance did not run during the measurement");
            }
            Probe.print("passes", (double) wakes);
        }
        Probe.print("p50", (double) probe.histogram.quantile(0.5));
        Probe.print("p99", (double) probe.histogram.quantile(0.99));
        Probe.print("p99.9", (double) probe.histogram.quantile(0.999));
        Probe.print("p99.99", (double) probe.histogram.quantile(0.9999));
        Probe.print("max", (double) probe.histogram.max());
    }

    private void round() {
        for (int i = position; i < position + ROUND; i++) {
            long step = steps[i];
            long start = System.nanoTime();
            slots.free(Steps.slot(step), Steps.oldSize(step));
            slots.allocate(Steps.slot(step), Steps.size(step));
            histogram.add(System.nanoTime() - start);
        }
        position = (position + ROUND) % Steps.COUNT;
    }

    /** Counts the times that the maintenance thread has gone to sleep, which it does after each pass. */
    private static long maintenanceWakes() {
        return Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false, 0))
                .filter(thread -> thread.getThreadName().startsWith("umem-maintenance"))
                .mapToLong(thread -> thread.getWaitedCount())
                .sum();
    }
}
