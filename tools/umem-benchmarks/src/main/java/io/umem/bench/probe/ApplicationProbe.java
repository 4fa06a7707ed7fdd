package io.umem.bench.probe;

import io.umem.bench.application.Application;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Puts an {@link Application} under load, and then leaves it idle for 30 seconds with its threads alive. The arguments
 * are its name and the allocator. Resident sizes are those of the whole process, in MiB.
 */
public final class ApplicationProbe {
    private static final long IDLE_MILLIS = 30_000;
    private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final double MIB = 1 << 20;

    private record TimedClient(Application.Client client, ExecutorService thread, Histogram times) {
        Histogram request(int from, int to) throws IOException {
            times.clear();
            long before = System.nanoTime();
            for (int number = from; number < to; number++) {
                client.request(number);
                long after = System.nanoTime();
                times.add(after - before);
                before = after;
            }
            return times;
        }
    }

    private ApplicationProbe() {}

    /** Leaves the application's memory to the end of the process, since freeing it would disturb the next one's run. */
    public static void main(String[] args)
            throws IOException, InterruptedException, ExecutionException, TimeoutException {
        if (args.length != 2) {
            throw new IllegalArgumentException("expected an application and an allocator, as in: http umem");
        }
        Application application = Application.start(args[0], args[1], Probe.shrink());
        List<TimedClient> lanes = application.clients().stream()
                .map(client -> new TimedClient(
                        client,
                        Executors.newSingleThreadExecutor(
                                Thread.ofPlatform().daemon().factory()),
                        new Histogram()))
                .toList();
        int warmup = application.warmupRequests();
        load(lanes, 0, warmup);
        long start = System.nanoTime();
        load(lanes, warmup, warmup + application.timedRequests());
        double seconds = (double) (System.nanoTime() - start) / 1e9;

        Histogram times = new Histogram();
        lanes.forEach(lane -> times.addAll(lane.times));
        Probe.print("throughput", (double) lanes.size() * application.timedRequests() / seconds);
        Probe.print("p99", (double) times.quantile(0.99) / 1000);
        Probe.print("peak", (double) Resident.peakBytes() / MIB);
        Probe.idle(IDLE_MILLIS);
        Probe.print("idle", (double) Resident.bytes() / MIB);
        // An executor that is collected ends its thread, and an allocator would then get that thread's cache back.
        lanes.forEach(lane -> lane.thread.shutdown());
    }

    private static void load(List<TimedClient> lanes, int from, int to)
            throws InterruptedException, ExecutionException, TimeoutException {
        long deadline = System.nanoTime() + PATIENCE_NANOS;
        List<Future<?>> running = new ArrayList<>();
        for (TimedClient lane : lanes) {
            running.add(lane.thread.submit(() -> lane.request(from, to)));
        }
        for (Future<?> lane : running) {
            lane.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
    }
}
