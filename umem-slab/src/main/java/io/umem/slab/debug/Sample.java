package io.umem.slab.debug;

import io.umem.Inspector;
import java.time.Instant;
import java.util.List;

/**
 * One sampled allocation.
 *
 * @param blocks how many allocations it stands for
 * @param where the JVM's own compact form of the stack, which is decoded only if someone asks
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
        Throwable where,
        long tick)
        implements Inspector.Trace {
    private static final int FRAMES = 64;

    @Override
    public Instant time() {
        return Instant.ofEpochMilli(millis);
    }

    @Override
    public List<StackTraceElement> stack() {
        return Stacks.fromCaller(where.getStackTrace(), FRAMES);
    }
}
