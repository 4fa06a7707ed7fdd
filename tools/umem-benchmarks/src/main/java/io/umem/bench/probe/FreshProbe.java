package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.Memory;

/** What a new allocator commits, and how long one takes to make and close. The argument is the backend. */
public final class FreshProbe {
    /** Most of this code runs once a cycle, so it takes thousands of cycles, not a set time, to be compiled. */
    private static final int WARM_UP_CYCLES = 6000;

    private FreshProbe() {}

    public static void main(String[] args) {
        String backend = args[0];
        try (Umem umem = Probe.umemOn(backend)) {
            Probe.print("fresh", umem.stats().committedBytes() / 1024.0);
            useOnce(umem);
            Probe.print("used", umem.stats().committedBytes() / 1024.0);
        }
        String option = "backend=" + backend;
        for (int i = 0; i < WARM_UP_CYCLES; i++) {
            try (Umem umem = Umem.builder().options(option).build()) {
                useOnce(umem);
            }
        }
        Probe.print(
                "cycle",
                Probe.nanosEach(() -> Umem.builder().options(option).build().close()) / 1000);
        Probe.print(
                "used-cycle",
                Probe.nanosEach(() -> {
                            try (Umem umem = Umem.builder().options(option).build()) {
                                useOnce(umem);
                            }
                        })
                        / 1000);
    }

    private static void useOnce(Umem umem) {
        umem.free(Memory.touch(umem.alloc(64)), 64);
    }
}
