package io.umem.bench.program;

import io.umem.bench.allocator.AddressSlots;
import io.umem.bench.allocator.Memory;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** A new virtual thread for each request, 16 at once, which makes 200 small blocks and frees them. */
final class VirtualRequests implements ProgramWorkload {
    private static final int AT_ONCE = 16;
    static final int BLOCKS = 200;

    private final AddressSlots heap;
    private final int requests;
    private final SmallSizes sizes = new SmallSizes();
    private final Semaphore room = new Semaphore(AT_ONCE);
    private volatile @Nullable Throwable failure;

    VirtualRequests(AddressSlots heap, int shrink) {
        this.heap = heap;
        this.requests = Math.ceilDiv(4096, shrink);
    }

    @Override
    public long round() {
        for (int request = 0; request < requests; request++) {
            int position = request * BLOCKS;
            room.acquireUninterruptibly();
            Thread.startVirtualThread(() -> serve(position));
        }
        room.acquireUninterruptibly(AT_ONCE);
        room.release(AT_ONCE);
        if (failure != null) {
            throw new IllegalStateException("a request failed", failure);
        }
        return (long) requests * BLOCKS;
    }

    /** Does the work of one request, with the sizes from {@code position} on. */
    static void makeAndFree(AddressSlots heap, SmallSizes sizes, int position) {
        long[] blocks = new long[BLOCKS];
        for (int i = 0; i < BLOCKS; i++) {
            blocks[i] = Memory.touch(heap.acquire(sizes.at(position + i)));
        }
        for (int i = 0; i < BLOCKS; i++) {
            heap.release(blocks[i], sizes.at(position + i));
        }
    }

    private void serve(int position) {
        try {
            makeAndFree(heap, sizes, position);
        } catch (RuntimeException | Error e) {
            failure = e;
        } finally {
            room.release();
        }
    }
}
