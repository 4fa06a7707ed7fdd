package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** 78% of the limit is live while the size moves on, so what is cached for the last size must make way for the next. */
class ShiftingSizesTest extends OnBothBackends {
    private static final long LIMIT = 32 * MIB;
    private static final long LIVE = 25 * MIB;
    private static final long[] SIZES = {1000, 48 * KIB, 600, 4 * KIB, 300 * KIB, 128 * KIB, 2500, 2 * MIB};

    @BeforeEach
    void limit() {
        open("max_memory=" + LIMIT);
    }

    @AfterEach
    void theLimitHeld() {
        assertThat(umem.stats().peakCommittedBytes()).isBetween(LIVE - 2 * MIB, LIMIT);
    }

    @Test
    void nothingFailsWhenEachRoundHasAnotherSize() {
        for (long size : SIZES) {
            churn(size);
        }
    }

    @Test
    void norWhenEachRoundHasAnotherThreadThatThenIdles() {
        AtomicInteger round = new AtomicInteger();

        Threads.idleAfter(5, () -> churn(SIZES[round.getAndIncrement()])).close();
    }

    @Test
    void norWhenEachRoundHasAnotherCacheOfConstructedObjects() {
        Census census = new Census();
        List<ObjectCache> caches = new ArrayList<>();

        for (long size : new long[] {2000, 48 * KIB, 300 * KIB, 9000}) {
            caches.add(census.cache(umem, "round", size).build());
            census.take(umem, caches.getLast(), (int) (LIVE / size), size).freeAll();
        }

        caches.forEach(ObjectCache::close);
        assertThat(census.alive()).isZero();
    }

    @Test
    void norWhenRandomBlocksOfTheOldSizeGiveWayOneByOne() {
        for (long size : new long[] {8 * KIB, 100 * KIB, 20 * KIB, 300 * KIB, 4 * KIB}) {
            Holdings old = held;
            held = new Holdings(umem);
            while (held.bytes() + size <= LIVE) {
                while (old.bytes() + held.bytes() + size > LIVE) {
                    old.freeOne(random);
                }
                held.alloc(size);
            }
            old.freeAll();
        }
    }

    private void churn(long size) {
        held.alloc((int) (LIVE / size), size);
        for (int step = held.count() / 4; step > 0; step--) {
            held.freeOne(random);
            held.alloc(size);
        }
        held.freeAll();
    }
}
