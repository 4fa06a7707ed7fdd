package io.umem.tests.contract;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.inThreadCaches;
import static io.umem.tests.contract.Allocators.isZero;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Setup.class)
class ExhaustionTest extends Contract {
    private static final long LIMIT = 2 * MIB;

    private final AtomicInteger calls = new AtomicInteger();

    @BeforeEach
    void limit() {
        restart("max_memory=" + LIMIT);
    }

    @Test
    void aDefaultAllocationReturnsNullAndSucceedsOnceThereIsRoom() {
        umem.setNofailCallback(() -> {
            throw new AssertionError("only NOFAIL calls back");
        });

        for (long size : new long[] {1000, 40 * KIB, 200 * KIB}) {
            held.exhaust(size);

            assertThat(held.bytes()).as("held of %d", size).isBetween(LIMIT * 2 / 3, LIMIT);
            assertThat(umem.zalloc(size, AllocFlag.DEFAULT)).isEqualTo(NULL);
            held.freeLast();
            held.alloc(size);
            held.freeAll();
        }
    }

    @Test
    void aTinyBlockDoesNotPinTheRoomThatALargeOneLeft() {
        Stamped.alloc(umem, LIMIT * 5 / 8).free();
        held.alloc(8);

        held.alloc(LIMIT * 3 / 4);

        assertThat(umem.stats().committedBytes()).isLessThanOrEqualTo(LIMIT);
    }

    @Test
    void nofailCallsBackAfterEachFailureUntilThereIsRoom() {
        long size = 40 * KIB;
        held.exhaust(size);
        umem.setNofailCallback(() -> {
            assertThat(calls).hasValueLessThan(3);
            if (calls.incrementAndGet() == 3) {
                held.freeAll();
            }
            return NofailAction.RETRY;
        });

        held.add(Stamped.of(umem, umem.alloc(size, NOFAIL), size));

        assertThat(calls).hasValue(3);
    }

    @Test
    void everyWayToAllocateHonoursNofail() {
        long size = 600 * KIB;
        umem.setNofailCallback(() -> {
            assertThat(calls.incrementAndGet()).isLessThanOrEqualTo(3);
            held.freeAll();
            return NofailAction.RETRY;
        });

        held.exhaust(8 * KIB);
        long zeroed = umem.zalloc(size, NOFAIL);
        assertThat(isZero(umem.segment(zeroed, size))).isTrue();
        umem.free(zeroed, size);

        held.exhaust(8 * KIB);
        long aligned = umem.allocAligned(size, 64 * KIB, NOFAIL);
        assertThat(aligned % (64 * KIB)).isZero();
        umem.freeAligned(aligned, size, 64 * KIB);

        held.exhaust(8 * KIB);
        try (ObjectCache cache = umem.cache("big", size).build()) {
            cache.free(cache.alloc(NOFAIL));
        }

        assertThat(calls).hasValue(3);
    }

    @Test
    void theCallbackRunsOnTheAllocatingThreadWithNoLockHeld() {
        Thread caller = Thread.currentThread();
        held.exhaust(1000);
        umem.setNofailCallback(() -> {
            assertThat(Thread.currentThread()).isSameAs(caller);
            assertNoLockIsHeld();
            calls.incrementAndGet();
            Threads.run(held::freeAll);
            return NofailAction.RETRY;
        });

        held.add(Stamped.of(umem, umem.alloc(1000, NOFAIL), 1000));

        assertThat(calls).hasValue(1);
    }

    @Test
    void whatTheCallbackThrowsReachesTheCallerAndLeaksNothing() {
        RuntimeException giveUp = new IllegalStateException("no room");
        umem.setNofailCallback(() -> {
            throw giveUp;
        });
        held.exhaust(1000);
        long used = umem.stats().usedBytes();

        assertThatThrownBy(() -> umem.alloc(1000, NOFAIL)).isSameAs(giveUp);
        assertThatThrownBy(() -> umem.zalloc(MIB, NOFAIL)).isSameAs(giveUp);

        assertThat(umem.stats().usedBytes()).isEqualTo(used);
    }

    @Test
    void threadsThatWaitInTheCallbackAllGetTheirTurn() {
        umem.setNofailCallback(() -> {
            LockSupport.parkNanos(100_000);
            return NofailAction.RETRY;
        });

        Threads.together(6, _ -> {
            for (int i = 0; i < 5; i++) {
                Stamped.of(umem, umem.alloc(700 * KIB, NOFAIL), 700 * KIB).free();
            }
        });

        assertThat(umem.stats().peakCommittedBytes()).isBetween(700 * KIB, LIMIT);
    }

    @Test
    void reclaimCallbacksRunBeforeARequestIsRefused() {
        restart("max_memory=" + LIMIT + ",reap_interval=3600");
        held.exhaust(1000);

        try (ObjectCache _ = umem.cache("spare", 64)
                .reclaim(() -> {
                    calls.incrementAndGet();
                    held.freeAll();
                })
                .build()) {
            Stamped.alloc(umem, MIB).free();
        }

        assertThat(calls).hasPositiveValue();
    }

    @Test
    void constructedBuffersAreDestroyedBeforeARequestIsRefused() {
        Census census = new Census();
        try (ObjectCache cache = census.cache(umem, "hoard", 2000).build()) {
            census.take(umem, cache, 750, 2000).freeAll();

            held.alloc(3 * LIMIT / 4);

            assertThat(census.alive()).isZero();
        }
    }

    @Test
    void idleThreadsCannotStarveABusyOne() {
        Executable fillCache = () -> {
            Holdings own = new Holdings(umem);
            for (long size = 512; size <= 8 * KIB; size *= 2) {
                own.alloc(20, size);
            }
            own.freeAll();
        };

        try (Threads.Idlers _ = Threads.idleAfter(12, fillCache)) {
            assertThat(inThreadCaches(umem)).isLessThanOrEqualTo(LIMIT / 8);

            held.alloc(LIMIT * 15 / 16);
        }
    }
}
