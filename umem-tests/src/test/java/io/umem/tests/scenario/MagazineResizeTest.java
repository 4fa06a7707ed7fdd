package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.cacheStats;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.slab.engine.AbstractUmem;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Threads;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MagazineResizeTest extends OnBothBackends {
    private static final int THREADS = 8;
    private static final long SIZE = 8 * KIB;

    /** Magazines grow only so far, so each round has a new cache. */
    @ParameterizedTest
    @ValueSource(strings = {"perthread_cache=0", "perthread_cache=64k"})
    void resizesAndReapsAmidChurnLoseNoBlockAndIssueNoneTwice(String options) {
        open("max_contention=0,concurrency=" + THREADS + "," + options);
        Census census = new Census();

        for (int round = 0; round < 2; round++) {
            try (ObjectCache cache = census.cache(umem, "resized", SIZE).build()) {
                AtomicBoolean done = new AtomicBoolean();
                Threads.together(THREADS + 1, number -> {
                    try {
                        if (number < THREADS) {
                            churn(census, cache, new Random(number), done);
                        } else {
                            reapUntilResized(done);
                        }
                    } finally {
                        done.set(true);
                    }
                });

                assertSound(umem);
                assertThat(umem.stats().usedBytes()).isZero();
            }
            assertThat(census.alive()).isZero();
        }
    }

    private void churn(Census census, ObjectCache cache, Random own, AtomicBoolean done) {
        long[] buffers = new long[100];
        while (!done.get()) {
            int count = own.nextInt(buffers.length);
            long mark = own.nextLong();
            for (int i = 0; i < count; i++) {
                buffers[i] = cache.alloc();
                umem.segment(buffers[i], SIZE).setAtIndex(JAVA_LONG, 1, mark + i);
            }
            for (int i = 0; i < count; i++) {
                if (umem.segment(buffers[i], SIZE).getAtIndex(JAVA_LONG, 1) != mark + i) {
                    throw new AssertionError("a buffer has two owners");
                }
                cache.free(buffers[i]);
            }
            census.take(umem, cache, 1, SIZE).freeAll();
        }
    }

    private void reapUntilResized(AtomicBoolean done) {
        int initial = initialMagazineSize();
        AtomicInteger reaps = new AtomicInteger();
        Threads.await("the magazines have grown", () -> {
            if (reaps.incrementAndGet() % 2 == 0) {
                umem.reap();
            } else {
                ((AbstractUmem) umem).engine().tick();
            }
            return done.get()
                    || (reaps.get() >= 4 && cacheStats(umem, "resized").magazineSize() > initial);
        });
    }

    private int initialMagazineSize() {
        try (ObjectCache _ = umem.cache("unused", SIZE).build()) {
            return cacheStats(umem, "unused").magazineSize();
        }
    }
}
