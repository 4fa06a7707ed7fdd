package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    /** The blocks come to lie on huge pages, or on those of a block that was freed. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void thePagesBetweenLargeBlocksGoBeforeOneIsRefused(boolean used) {
        long limit = 48 * MIB;
        long size = 128 * KIB + 100;
        restart("max_memory=" + limit);
        if (used) {
            Stamped.alloc(umem, limit / 2).free();
        }

        held.exhaust(size);

        int wall = setup == Setup.SBRK_FIREWALL_NO_MAGAZINES ? 1 : 0;
        long each = (Math.ceilDiv(size, pageSize(umem)) + wall) * pageSize(umem);
        assertThat(held.count()).isGreaterThanOrEqualTo((int) (limit / each) - 2);
    }

    @Test
    void soDoesWhatABlockHasLeftOverFromALargerOne() {
        long limit = 32 * MIB;
        long size = 256 * KIB - 100;
        restart("max_memory=" + limit);

        do {
            long scratch = umem.alloc(size + 60 * KIB);
            if (scratch != NULL) {
                umem.free(scratch, size + 60 * KIB);
            }
        } while (held.tryAlloc(size));

        assertThat(held.bytes()).isGreaterThan(limit * 95 / 100);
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
