package io.umem.tests.contract;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Setup.class)
class CloseTest extends Contract {
    @Test
    void laterAllocationsThrowEvenWhereABlockWasCached() {
        ObjectCache cache = umem.cache("open", 64).build();
        cache.free(cache.alloc());
        for (long size : SIZES) {
            held.alloc(size);
            Stamped.alloc(umem, size).free();
        }

        umem.close();
        umem.close();

        for (long size : SIZES) {
            assertThatIllegalStateException().isThrownBy(() -> umem.alloc(size));
            assertThatIllegalStateException().isThrownBy(() -> umem.alloc(size, NOFAIL));
            assertThatIllegalStateException().isThrownBy(() -> umem.zalloc(size));
            assertThatIllegalStateException().isThrownBy(() -> umem.allocAligned(size, 256));
            assertThatIllegalStateException().isThrownBy(() -> umem.allocate(size));
        }
        assertThatIllegalStateException().isThrownBy(() -> umem.alloc(Long.MAX_VALUE));
        assertThatIllegalStateException().isThrownBy(cache::alloc);
        assertThatIllegalStateException()
                .isThrownBy(() -> umem.cache("late", 64).build());
        cache.close();
    }

    @Test
    void aBlockFreedAfterCloseIsNotHandedOutAgain() {
        held.alloc(10, 100);
        umem.close();

        held.freeLast();

        assertThatIllegalStateException().isThrownBy(() -> umem.alloc(100));
    }

    @Test
    void anotherThreadsCacheIsEmptiedAndServesItNoMore() {
        CyclicBarrier turn = new CyclicBarrier(2);

        Threads.together(2, number -> {
            Stamped.alloc(umem, 100).free();
            turn.await();
            if (number == 0) {
                umem.close();
            }
            turn.await();
            assertThat(umem.stats().reservedBytes()).isZero();
            assertThatIllegalStateException().isThrownBy(() -> umem.alloc(100));
        });
    }

    @Test
    void liveBlocksAreLoggedAndStayValidUntilTheLastIsFreed() {
        LongStream.of(SIZES).forEach(held::alloc);
        long used = umem.stats().usedBytes();

        umem.close();

        assertThat(log.warnings()).singleElement().asString().contains("outstanding", String.valueOf(used));
        assertThat(umem.stats().usedBytes()).isEqualTo(used);
        while (held.count() > 0) {
            assertThat(umem.stats().reservedBytes()).isPositive();
            held.check();
            Threads.run(() -> held.freeOne(random));
        }
        assertThat(umem.stats().reservedBytes()).isZero();
    }

    @Test
    void closingWithNothingOutstandingLogsNothing() {
        LongStream.of(SIZES).forEach(held::alloc);
        held.freeAll();

        umem.close();

        assertThat(log.messages()).isEmpty();
    }

    @Test
    void badFreesAreStillCaught() {
        long address = held.alloc(100);
        long freed = umem.alloc(100);
        umem.close();
        umem.free(freed, 100);

        assertFault(Kind.DOUBLE_FREE, freed, () -> umem.free(freed, 100));
        assertFault(Kind.BAD_SIZE, address, () -> umem.free(address, 4000));
    }

    @Test
    void freeBuffersAreDestroyedAtCloseAndLiveOnesWhenTheyAreFreed() {
        Census census = new Census();
        ObjectCache cache = census.cache(umem, "left open", 64).build();
        Holdings live = census.take(umem, cache, 3, 64);
        census.take(umem, cache, 300, 64).freeAll();

        umem.close();
        assertThat(census.alive()).isEqualTo(3);

        live.freeAll();
        assertThat(census.alive()).isZero();
    }

    @Test
    void theBackendIsClosedOnceWithTheLastBlock() {
        CheckedBackend backend = new CheckedBackend(setup.newBackend());
        Umem own = setup.builder().backend(backend).build();
        Stamped small = Stamped.alloc(own, 100);
        Stamped large = Stamped.alloc(own, MIB);

        own.close();
        large.free();
        assertThat(backend.isClosed()).isFalse();

        small.free();
        backend.assertFinished();
        own.close();
        own.reap();
        backend.assertFinished();
    }

    @Test
    void closingAmidAllocationsLosesNothing() {
        CountDownLatch busy = new CountDownLatch(3);

        Threads.together(4, number -> {
            if (number == 3) {
                busy.await();
                umem.close();
                return;
            }
            Holdings own = new Holdings(umem);
            Random sizes = new Random(number);
            assertThatIllegalStateException().isThrownBy(() -> {
                for (long step = 0; ; step++) {
                    own.alloc(sizeBetween(8, 200 * KIB, sizes));
                    if (step >= 20) {
                        own.freeOne(sizes);
                    }
                    if (step == 50) {
                        busy.countDown();
                    }
                }
            });
            own.freeAll();
        });

        assertThat(umem.stats().reservedBytes()).isZero();
    }
}
