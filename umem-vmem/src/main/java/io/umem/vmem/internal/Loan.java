package io.umem.vmem.internal;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The attachment of an imported span: a count of the allocations that callers hold in it. Ranges that rest in quantum
 * caches are not counted, so a free that never takes the arena's lock can still tell when the span could go back.
 */
final class Loan {
    private final AtomicLong held = new AtomicLong();

    /** Whether the span has left the arena. Guarded by the arena's lock. */
    boolean repaid;

    /** Counts an allocation, before the lock under which it was made is let go. */
    static void hold(Span span) {
        if (span.attachment() instanceof Loan loan) {
            loan.held.incrementAndGet();
        }
    }

    /** Counts a finished free. Returns true if the caller must now try to give the span back. */
    static boolean drop(Span span) {
        return span.attachment() instanceof Loan loan && loan.held.decrementAndGet() == 0;
    }

    boolean isDue() {
        return !repaid && held.get() == 0;
    }
}
