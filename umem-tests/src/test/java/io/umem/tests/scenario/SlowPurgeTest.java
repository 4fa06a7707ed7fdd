package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;

import io.umem.spi.Backend;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** While the kernel takes its time over one thread's pages, the others go on allocating. */
class SlowPurgeTest extends OnBothBackends {
    private static final long HUGE = 200 * MIB;

    private final AtomicBoolean armed = new AtomicBoolean();
    private final CompletableFuture<Boolean> blocked = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    @Test
    void duringAFree() {
        openStalling("reap_interval=0");
        long block = umem.alloc(HUGE);
        allocateDuring(() -> umem.free(block, HUGE));
    }

    @Test
    void duringAReap() {
        openStalling("reap_interval=3600");
        umem.free(umem.alloc(HUGE), HUGE);
        allocateDuring(umem::reap);
    }

    @Test
    void duringMaintenanceInsideSlabs() {
        openStalling("reap_interval=3600");
        Holdings brief = new Holdings(umem);
        for (int i = 0; i < 1000; i++) {
            (i % 4 == 0 ? held : brief).alloc(8 * KIB);
        }
        brief.freeAll();
        allocateDuring(() -> {
            for (int i = 0; i < 3; i++) {
                Allocators.tick(umem);
            }
        });
    }

    private void openStalling(String options) {
        open(Allocators.builder(options).backend(new Stalling(Allocators.backend(backend))));
    }

    private void allocateDuring(Runnable purging) {
        armed.set(true);
        Threads.Errand purger = Threads.start(purging::run);
        try {
            Threads.await("a purge is under way", blocked::isDone);
            Threads.run(this::allocateEverySize);
            Threads.runVirtual(this::allocateEverySize);
        } finally {
            released.complete(true);
        }
        purger.join();
    }

    private void allocateEverySize() {
        Holdings others = new Holdings(umem);
        for (long size : new long[] {64, 8 * KIB, 100 * KIB, 256 * KIB, 10 * MIB}) {
            others.alloc(3, size);
        }
        others.freeAll();
    }

    /** A thread-safe backend whose first purge, once it is armed, waits to be released. */
    private final class Stalling implements Backend {
        private final Backend real;

        Stalling(Backend real) {
            this.real = real;
        }

        @Override
        public boolean purge(MemorySegment pages) {
            if (armed.getAndSet(false)) {
                blocked.complete(true);
                released.join();
            }
            return real.purge(pages);
        }

        @Override
        public long pageSize() {
            return real.pageSize();
        }

        @Override
        public MemorySegment acquire(long minSize) {
            return real.acquire(minSize);
        }

        @Override
        public void release(MemorySegment span) {
            real.release(span);
        }

        @Override
        public boolean reuse(MemorySegment pages) {
            return real.reuse(pages);
        }

        @Override
        public boolean commitsOnTouch() {
            return real.commitsOnTouch();
        }

        @Override
        public boolean isThreadSafe() {
            return real.isThreadSafe();
        }

        @Override
        public void close() {
            real.close();
        }
    }
}
