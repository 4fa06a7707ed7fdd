package io.umem.arrow;

import io.umem.Umem;
import java.util.Objects;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.AllocationManager;
import org.apache.arrow.memory.RootAllocator;

/**
 * Makes Arrow allocators that take their memory from a {@link Umem}.
 *
 * {@snippet :
 * try (BufferAllocator allocator = UmemArrow.rootAllocator(Umem.global());
 *         IntVector vector = new IntVector("numbers", allocator)) {
 *     vector.setSafe(0, 42);
 * }
 * }
 *
 * <p>Buffers are aligned to 64 bytes, may be larger than 2 GiB, and are not zeroed. Any thread may allocate and release
 * them. When umem has no memory, an allocation behaves as it does at Arrow's own limit: it calls {@link
 * AllocationListener#onFailedAllocation}, tries once more if that returns true, and then throws Arrow's {@link
 * org.apache.arrow.memory.OutOfMemoryException}. A reservation holds none of umem's memory, and Arrow's accounts go wrong if
 * its buffer is refused, so use reservations only under a limit of Arrow's that is well below umem's. Closing an Arrow
 * allocator leaves the {@code Umem} open.
 */
public final class UmemArrow {
    private UmemArrow() {}

    /** Returns a root allocator with no limit but that of {@code umem}. */
    public static RootAllocator rootAllocator(Umem umem) {
        return rootAllocator(umem, Long.MAX_VALUE);
    }

    /**
     * Returns a root allocator that hands out at most {@code limit} bytes.
     *
     * @throws IllegalArgumentException if {@code limit} is negative
     */
    public static RootAllocator rootAllocator(Umem umem, long limit) {
        return rootAllocator(umem, AllocationListener.NOOP, limit);
    }

    /**
     * Returns a root allocator that hands out at most {@code limit} bytes, and tells {@code listener}. It and its
     * children round a request as {@code new RootAllocator()} does, since Arrow's vectors depend on those capacities.
     *
     * @throws IllegalArgumentException if {@code limit} is negative
     */
    public static RootAllocator rootAllocator(Umem umem, AllocationListener listener, long limit) {
        return new RootAllocator(RootAllocator.configBuilder()
                .allocationManagerFactory(factory(umem))
                .listener(listener)
                .maxAllocation(limit)
                .build());
    }

    /** Returns a factory for {@code RootAllocator.configBuilder()}. It works with any rounding policy. */
    public static AllocationManager.Factory factory(Umem umem) {
        return new UmemAllocationManager.UmemFactory(Objects.requireNonNull(umem, "umem"));
    }
}
