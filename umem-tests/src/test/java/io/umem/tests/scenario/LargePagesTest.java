package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.CheckedBackend;
import io.umem.tests.contract.Stamped;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LargePagesTest extends OnBothBackends {
    private CheckedBackend checked;

    @AfterEach
    void noCallWasRejected() {
        close();
        checked.assertFinished();
    }

    @ParameterizedTest
    @CsvSource({"16384, ''", "65536, ''", "65536, lite", "16384, guards", "65536, firewall=32k", "262144, ''"})
    void aPurgeNeverWipesALiveNeighbour(long page, String debug) {
        open(page, Allocators.builder("").debug(debug));

        for (int round = 0; round < 6; round++) {
            for (int i = 0; i < 400; i++) {
                held.alloc(sizeBetween(200, i % 20 == 0 ? 500 * KIB : 24 * KIB, random));
            }
            held.alloc(200, 12 * KIB);
            while (held.count() > 40) {
                held.freeOne(random);
            }
            Allocators.reapOrIdle(umem, round);
            held.check();
            assertSound(umem);
        }

        assertThat(checked.purgedBytes()).isGreaterThan(MIB);
    }

    @ParameterizedTest
    @ValueSource(longs = {16 * KIB, 64 * KIB})
    void alignmentAndRoundingFollowThePage(long page) {
        open(page, Allocators.builder(""));

        held.alloc(128 * KIB + 1);
        assertThat(umem.stats().usedBytes()).isEqualTo(128 * KIB + checked.pageSize());
        for (long size = page; size <= 12 * page; size += page) {
            assertThat(held.alloc(size) % page).isZero();
            assertThat(held.alloc(size) % page).as("its neighbour").isZero();
        }
        try (ObjectCache cache = umem.cache("paged", 100).alignment(page).build()) {
            long buffer = cache.alloc();
            assertThat(buffer % page).isZero();
            cache.free(buffer);
        }
        Malloc malloc = Malloc.over(umem);
        assertThat(held.add(Stamped.of(umem, malloc.valloc(100), 100, malloc::free)) % page)
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {16 * KIB, 64 * KIB})
    void aLimitThatIsNoMultipleOfThePageHoldsAndCanBeUsed(long page) {
        open(page, Allocators.builder("max_memory=3000000"));

        for (long size : new long[] {500, 20_000, 200_000}) {
            held.exhaust(size);

            assertThat(held.bytes()).isBetween(2_000_000L, 3_000_000L);
            held.freeAll();
        }
    }

    private void open(long page, Umem.Builder builder) {
        checked = new CheckedBackend(Allocators.backend(backend), page);
        open(builder.backend(checked));
    }
}
