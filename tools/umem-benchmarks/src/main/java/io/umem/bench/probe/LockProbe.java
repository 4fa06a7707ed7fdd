package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.UmemAllocator;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Workload;
import io.umem.slab.engine.LockCounts;

/** Counts umem's shared-lock acquisitions for each 1,000 operations in a steady state. The argument is the workload. */
public final class LockProbe {
    private LockProbe() {}

    public static void main(String[] args) {
        Workload workload = Workload.named(args[0]);
        try (Umem umem = Umem.builder().build();
                Loop loop = workload.start(new UmemAllocator(umem))) {
            Probe.repeat(Probe.warmupMillis() / 2, loop::round);
            LockCounts before = LockCounts.of(umem);
            double thousands = Probe.repeat(Probe.measureMillis() / 2, loop::round) * (workload.operations() / 1000.0);
            LockCounts after = LockCounts.of(umem);
            double stripe = (after.stripe() - before.stripe()) / thousands;
            double depot = (after.depot() - before.depot()) / thousands;
            double slab = (after.slab() - before.slab()) / thousands;
            double heap = (after.heap() - before.heap()) / thousands;
            Probe.print("stripe", stripe);
            Probe.print("depot", depot);
            Probe.print("slab", slab);
            Probe.print("heap", heap);
            Probe.print("all", stripe + depot + slab + heap);
        }
    }
}
