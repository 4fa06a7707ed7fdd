package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.inThreadCaches;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Setup.class)
class GivingBackTest extends Contract {
    @Test
    void reapGivesEverythingBackTheCallersOwnCacheIncluded() {
        useAndFree();
        assertThat(umem.stats().peakCommittedBytes()).isGreaterThan(MIB);

        umem.reap();

        assertNothingIsKept();
    }

    @Test
    void reapEmptiesTheCachesOfOtherLiveThreads() {
        try (Threads.Idlers _ = Threads.idleAfter(2, this::useAndFree)) {
            umem.reap();

            assertNothingIsKept();
        }
    }

    @Test
    void anIdleProcessShrinksInTwoIntervals() {
        useAndFree();
        try (Threads.Idlers _ = Threads.idleAfter(1, this::useAndFree)) {
            tick(umem);
            tick(umem);

            // A quarantine keeps its blocks until it is asked for them.
            assertThat(umem.stats().committedBytes())
                    .isLessThanOrEqualTo(setup == Setup.SBRK_FIRST_QUARANTINE ? 2 * MIB : 0);
        }
    }

    @Test
    void aDeadThreadsCacheIsTakenBackInOneInterval() {
        Threads.run(this::useAndFree);

        tick(umem);

        assertThat(umem.stats().threads()).isEmpty();
    }

    @Test
    void virtualThreadsGetNoCache() {
        Threads.runVirtual(() -> {
            useAndFree();

            assertThat(umem.stats().threads()).isEmpty();
        });
    }

    @Test
    void reapsAndTicksLeaveLiveBlocksAlone() {
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < 200; i++) {
                held.alloc(sizeBetween(1, 40 * KIB, random));
            }
            while (held.count() > 30) {
                held.freeOne(random);
            }
            long used = umem.stats().usedBytes();

            Allocators.reapOrIdle(umem, round);

            held.check();
            assertThat(umem.stats().usedBytes()).isEqualTo(used).isGreaterThanOrEqualTo(held.bytes());
            assertThat(umem.stats().committedBytes()).isGreaterThanOrEqualTo(used);
        }
    }

    private void useAndFree() {
        Holdings own = new Holdings(umem);
        for (long size : SIZES) {
            own.alloc(size < 4 * KIB ? 100 : 2, size);
        }
        own.freeAll();
    }

    private void assertNothingIsKept() {
        assertThat(inThreadCaches(umem)).isZero();
        assertThat(umem.stats().committedBytes()).isZero();
        assertThat(umem.stats().reservedBytes()).isZero();
    }
}
