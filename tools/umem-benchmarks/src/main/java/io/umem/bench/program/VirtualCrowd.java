package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;

/** 2,000 virtual threads that are all alive at once. Each serves 16 requests, and after each waits for the others. */
final class VirtualCrowd implements ProgramWorkload {
    private static final int REQUESTS_EACH = 16;

    private final AddressSlots heap;
    private final int threads;
    private final SmallSizes sizes = new SmallSizes();

    VirtualCrowd(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.threads = Math.ceilDiv(2000, shrink);
    }

    @Override
    public long round() {
        Phaser others = new Phaser(threads);
        CompletableFuture<?>[] running = new CompletableFuture<?>[threads];
        for (int thread = 0; thread < threads; thread++) {
            int first = thread * REQUESTS_EACH;
            running[thread] = CompletableFuture.runAsync(() -> serve(first, others), Thread::startVirtualThread);
        }
        CompletableFuture.allOf(running).join();
        return (long) threads * REQUESTS_EACH * VirtualRequests.BLOCKS;
    }

    private void serve(int first, Phaser others) {
        try {
            for (int request = first; request < first + REQUESTS_EACH; request++) {
                VirtualRequests.makeAndFree(heap, sizes, request * VirtualRequests.BLOCKS);
                others.arriveAndAwaitAdvance();
            }
        } finally {
            others.arriveAndDeregister();
        }
    }
}
