package io.umem.slab.debug;

import io.umem.Inspector;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One sampled allocation.
 *
 * @param blocks how many allocations it stands for
 * @param tick its time by the sampler's clock
 */
record Sample(
        long address,
        long size,
        double blocks,
        String cache,
        long threadId,
        String threadName,
        long millis,
        LazyStack where,
        long tick)
        implements Inspector.Trace {
    @Override
    public Instant time() {
        return Instant.ofEpochMilli(millis);
    }

    @Override
    public List<StackTraceElement> stack() {
        return where.decode(UnaryOperator.identity());
    }
}
