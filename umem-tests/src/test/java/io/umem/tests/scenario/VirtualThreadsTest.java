package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class VirtualThreadsTest extends OnBothBackends {
    private static final int AT_ONCE = 10_000;

    @Test
    void manyWavesOfThemKeepTheirContentsAndCostOnlyTheirBlocks() {
        open("");

        inWaves(10, _ -> Stamped.alloc(umem, KIB));

        assertThat(umem.stats().peakCommittedBytes()).isBetween(AT_ONCE * KIB, 32 * MIB);
        assertThat(umem.stats().threads()).isEmpty();
    }

    @Test
    void theyShareASmallLimitAmongManySizes() {
        open("max_memory=8m");

        inWaves(3, number -> Stamped.alloc(umem, 1 + number % KIB));

        assertThat(umem.stats().threads()).isEmpty();
    }

    /** It yields, since a JDK before 25.0.3 can strand a thread that parks just after a timed park (JDK-8369227). */
    @Test
    @SuppressWarnings("ThreadPriorityCheck")
    void theyMayLoseTheirCarrierInAConstructor() {
        open("");
        Census census = new Census();
        try (ObjectCache cache = umem.cache("parking", 256)
                .constructor((buffer, flag) -> {
                    Thread.yield();
                    return census.construct(buffer, flag);
                })
                .destructor(census)
                .build()) {
            inWaves(2, _ -> census.stamp(umem, cache, cache.alloc(), 256));

            assertThat(census.constructions()).isBetween(AT_ONCE, 2 * AT_ONCE - 1);
        }
        assertThat(census.alive()).isZero();
    }

    /** Each thread holds its block until all of its wave have one, and so is unmounted in between. */
    private static void inWaves(int waves, LongFunction<Stamped> allocation) {
        for (int wave = 0; wave < waves; wave++) {
            CountDownLatch allHold = new CountDownLatch(AT_ONCE);
            LongStream.range(0, AT_ONCE)
                    .mapToObj(number -> Threads.start(Thread.ofVirtual(), () -> {
                        Stamped block;
                        try {
                            block = allocation.apply(number);
                        } finally {
                            allHold.countDown();
                        }
                        allHold.await();
                        block.free();
                    }))
                    .toList()
                    .forEach(Threads.Errand::join);
        }
    }
}
