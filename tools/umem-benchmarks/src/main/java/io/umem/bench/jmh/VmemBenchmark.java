package io.umem.bench.jmh;

import io.umem.bench.workload.Steps;
import io.umem.bench.workload.Workload;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Churns a fixed working set in an arena under instant fit, among free fragments that cannot coalesce. */
@State(Scope.Thread)
public class VmemBenchmark extends Pinned {
    private static final int WORKING_SET = 32;
    private static final int ROUND = 1024;

    @Param({"100", "1000000"})
    public int fragments;

    private final Vmem arena = Vmem.builder("fragmented")
            .quantum(16)
            .span(0, 1L << 40)
            .fit(Fit.INSTANT)
            .build();
    private final long[] steps = Workload.smallBlocks(WORKING_SET);
    private final long[] live = new long[WORKING_SET];
    private int position;

    @Setup
    public void fragment() {
        long[] holes = new long[fragments];
        for (int i = 0; i < fragments; i++) {
            holes[i] = arena.alloc(Steps.size(steps[i % Steps.COUNT]));
            arena.alloc(16); // stays, and keeps the holes apart
        }
        for (int i = 0; i < fragments; i++) {
            arena.free(holes[i], Steps.size(steps[i % Steps.COUNT]));
        }
        int[] sizes = Steps.sizesBefore(steps, 0);
        Arrays.setAll(live, slot -> arena.alloc(sizes[slot]));
    }

    @Benchmark
    @OperationsPerInvocation(ROUND)
    @CompilerControl(CompilerControl.Mode.DONT_INLINE)
    public void churn() {
        for (int i = position; i < position + ROUND; i++) {
            long step = steps[i];
            arena.free(live[Steps.slot(step)], Steps.oldSize(step));
            live[Steps.slot(step)] = arena.alloc(Steps.size(step));
        }
        position = (position + ROUND) % Steps.COUNT;
    }
}
