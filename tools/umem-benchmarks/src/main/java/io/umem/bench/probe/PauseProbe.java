package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.AddressAllocator;
import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.Memory;
import io.umem.bench.allocator.UmemAddresses;
import io.umem.bench.workload.Churn;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Finds the longest that a bystander waits to replace one large block: while nothing else happens, while another thread
 * frees 4 GiB, and while that memory goes back to the system. The arguments are the allocator, and the size of the
 * blocks that are freed.
 */
public final class PauseProbe {
    private static final long BYTES = 4L << 30;
    private static final Duration REAP_INTERVAL = Duration.ofSeconds(1);

    /** What the JVM and the bystander may gain meanwhile, and an allocator may keep. */
    private static final long SLACK_BYTES = 512 << 20;

    private static final int POLL_MILLIS = 50;
    private static final int MOST_POLLS = 1200;

    /** Leaves the bystander's processor mostly free, as an application's would be. */
    private static final long REST_NANOS = 100_000;

    private final AtomicLong longest = new AtomicLong();
    private final AtomicLong operations = new AtomicLong();
    private final CompletableFuture<Void> bystander;

    private PauseProbe(AddressAllocator allocator) {
        bystander = CompletableFuture.runAsync(
                () -> standBy(new Churn(allocator, Workload.steps("large"), 1)),
                Thread.ofPlatform().daemon()::start);
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Contender contender = Contender.labelled(args[0]);
        AddressAllocator allocator = contender == Contender.UMEM
                ? new UmemAddresses(UmemAddresses.settled(Umem.builder().reapInterval(REAP_INTERVAL)))
                : contender.openForAddresses();
        long bytes = BYTES / Probe.shrink();
        int size = (int) Math.min(Long.parseLong(args[1]), bytes / 4);
        int count = (int) (bytes / size);
        PauseProbe probe = new PauseProbe(allocator);
        AddressSlots slots = allocator.slots(count);
        for (int slot = 0; slot < count; slot++) {
            slots.allocate(slot, size);
            Memory.touchPages(slots.address(slot), 0, size);
        }
        Thread.sleep(Probe.warmupMillis());
        long full = Resident.bytes();

        probe.takeLongestMillis();
        Thread.sleep(Probe.measureMillis());
        Probe.print("quiet", probe.takeLongestMillis());

        long start = System.nanoTime();
        for (int slot = 0; slot < count; slot++) {
            slots.free(slot, size);
        }
        double freeingMillis = (double) (System.nanoTime() - start) / 1e6;
        Probe.print("free", probe.takeLongestMillis());
        Probe.print("freeing", freeingMillis);

        if (contender == Contender.UMEM) {
            awaitMaintenance(full - bytes + SLACK_BYTES);
        } else {
            allocator.trim();
        }
        Probe.print("purge", probe.takeLongestMillis());
    }

    /** Waits until the resident size has fallen to {@code bytes}, and then for the rest of that pass. */
    private static void awaitMaintenance(long bytes) throws IOException, InterruptedException {
        for (int polls = 0; Resident.bytes() > bytes; polls++) {
            if (polls == MOST_POLLS) {
                throw new IllegalStateException("umem's maintenance did not give the memory back");
            }
            Thread.sleep(POLL_MILLIS);
        }
        Thread.sleep(REAP_INTERVAL.dividedBy(Probe.shrink()));
    }

    private void standBy(Loop loop) {
        while (true) {
            long start = System.nanoTime();
            loop.round();
            longest.accumulateAndGet(System.nanoTime() - start, Math::max);
            operations.incrementAndGet();
            LockSupport.parkNanos(REST_NANOS);
        }
    }

    /** Returns the longest operation since the last call, which includes the one that is under way. */
    private double takeLongestMillis() {
        for (long seen = operations.get(); operations.get() == seen; ) {
            if (bystander.isDone()) {
                bystander.join(); // throws what stopped it
            }
            LockSupport.parkNanos(REST_NANOS);
        }
        return (double) longest.getAndSet(0) / 1e6;
    }
}
