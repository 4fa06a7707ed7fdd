package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Setup.PURGING)
class PurgeTest extends Contract {
    @Test
    void reapReturnsFreePagesFromInsidePartlyUsedSlabs() {
        keepOneInSixtyFour();

        umem.reap();

        assertOnlyThePagesOfLiveBlocksAreCommitted();
    }

    @Test
    void soDoesMaintenance() {
        keepOneInSixtyFour();

        tick(umem);
        tick(umem);

        assertOnlyThePagesOfLiveBlocksAreCommitted();
    }

    @Test
    void purgedPagesServeAgain() {
        keepOneInSixtyFour();
        umem.reap();
        long reserved = umem.stats().reservedBytes();

        held.alloc(2000, 1000);

        assertThat(umem.stats().reservedBytes()).isEqualTo(reserved);
        assertThat(umem.stats().committedBytes()).isGreaterThanOrEqualTo(held.bytes());
    }

    private void keepOneInSixtyFour() {
        Holdings brief = new Holdings(umem);
        for (int i = 0; i < 64; i++) {
            held.alloc(1000);
            brief.alloc(63, 1000);
        }
        brief.freeAll();
    }

    private void assertOnlyThePagesOfLiveBlocksAreCommitted() {
        long quarantined = setup == Setup.SBRK_FIRST_QUARANTINE ? 3 * MIB / 2 : 0;
        assertThat(umem.stats().committedBytes()).isLessThanOrEqualTo(held.count() * 2L * pageSize(umem) + quarantined);
    }
}
