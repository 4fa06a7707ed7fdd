package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** What the tests of the public arena share. */
final class Arenas {
    private static final List<Fit> FITS = List.of(Fit.values());

    private Arenas() {}

    static Fit anyFit(Random random) {
        return FITS.get(random.nextInt(FITS.size()));
    }

    static List<String> verify(Vmem vmem) {
        VmemArena arena = (VmemArena) vmem;
        synchronized (arena.lock) {
            return arena.map.verify();
        }
    }

    static void assertBadFree(Vmem arena, long address, long size, Kind kind) {
        assertThatThrownBy(() -> arena.free(address, size)).isInstanceOfSatisfying(UmemException.class, e -> {
            assertThat(e.kind()).isEqualTo(kind);
            assertThat(e.address()).isEqualTo(address);
            assertThat(e.getMessage()).contains(arena.name());
        });
    }

    /** Runs a task on a new thread. The limit turns a deadlock into a failure. */
    static <T> T onAnotherThread(Callable<T> task) throws Exception {
        FutureTask<T> future = new FutureTask<>(task);
        Thread.ofPlatform().daemon().start(future);
        return future.get(60, TimeUnit.SECONDS);
    }
}
