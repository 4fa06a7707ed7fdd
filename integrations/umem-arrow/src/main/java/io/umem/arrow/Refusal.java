package io.umem.arrow;

import java.util.Objects;
import org.apache.arrow.memory.AllocationListener;
import org.apache.arrow.memory.AllocationManager;
import org.apache.arrow.memory.AllocationOutcome;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.memory.RootAllocator;
import org.jspecify.annotations.Nullable;

/**
 * Puts umem's refusal in the form that Arrow's listeners take. Only Arrow can construct an outcome, so a throwaway
 * allocator with a limit of 0 is asked for the same size, and its outcome is overheard.
 */
final class Refusal implements AllocationListener {
    private @Nullable AllocationOutcome outcome;

    private Refusal() {}

    /** Returns an outcome with the status that {@code accountant} would get at the limit of its root. */
    static AllocationOutcome of(BufferAllocator accountant, long size, AllocationManager.Factory factory) {
        Refusal refusal = new Refusal();
        try (BufferAllocator full = new RootAllocator(RootAllocator.configBuilder()
                        .allocationManagerFactory(factory)
                        .roundingPolicy(requested -> requested)
                        .listener(refusal)
                        .maxAllocation(0)
                        .build());
                BufferAllocator child = full.newChildAllocator(accountant.getName(), 0, Long.MAX_VALUE)) {
            (accountant.getParentAllocator() == null ? full : child)
                    .buffer(size)
                    .close();
        } catch (OutOfMemoryException expected) {
            // the listener has the outcome
        }
        return Objects.requireNonNull(refusal.outcome);
    }

    @Override
    public boolean onFailedAllocation(long size, AllocationOutcome failed) {
        outcome = failed;
        return false;
    }
}
