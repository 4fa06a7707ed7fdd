package io.umem.tests.contract;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.pageSize;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Setup.class)
class ObjectCacheContractTest extends Contract {
    private final Census census = new Census();

    @Test
    void buildRefusesABadNameSizeOrAlignment() {
        assertThatIllegalArgumentException().isThrownBy(umem.cache(null, 64)::build);
        for (long size : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE - 7, Long.MAX_VALUE}) {
            assertThatIllegalArgumentException().isThrownBy(umem.cache("size", size)::build);
        }
        for (long alignment : new long[] {3, 24, -8, Long.MIN_VALUE, 2 * pageSize(umem), 1L << 62}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(umem.cache("alignment", 64).alignment(alignment)::build);
        }

        assertThat(umem.stats().caches()).isEmpty();
    }

    @Test
    void buffersAreAlignedAsAsked() {
        for (long alignment = 1; alignment <= pageSize(umem); alignment *= 2) {
            assertAligned(umem.cache("aligned", 40).alignment(alignment), 40, alignment);
        }
        assertAligned(umem.cache("layout", JAVA_LONG.withByteAlignment(256)), 8, 256);
    }

    @Test
    void alignmentZeroIsThatOfAlloc() {
        assertAligned(umem.cache("tiny", 5).alignment(0), 5, 8);
        assertAligned(umem.cache("plain", 24).alignment(0), 24, 16);
        assertAligned(umem.cache("lines", 192).alignment(0), 192, 64);
        assertAligned(umem.cache("page", pageSize(umem)), pageSize(umem), pageSize(umem));
    }

    @Test
    void buffersOfAnySizeWork() {
        for (long size : new long[] {1, 7, 100, 5000, 128 * KIB, 128 * KIB + 1, 3 * MIB + 5}) {
            try (ObjectCache cache = umem.cache("sized", size).build()) {
                for (int round = 0; round < 2; round++) {
                    held.alloc(3, cache, size);
                    held.check();
                    held.freeAll();
                }
            }
        }
    }

    @Test
    void aCacheOfBuffersTooLargeToServeFailsLikeExhaustion() {
        try (ObjectCache cache = census.cache(umem, "vast", 1L << 60).build()) {
            assertThat(cache.alloc()).isEqualTo(NULL);
        }

        assertThat(census.constructions()).isZero();
    }

    @Test
    void callbacksSeeExactlyTheBufferAndAreHandedDefault() {
        List<Object> seen = new ArrayList<>();
        long buffer;

        try (ObjectCache cache = umem.cache("watched", 100)
                .constructor((memory, flag) -> seen.addAll(List.of(memory.address(), memory.byteSize(), flag)))
                .destructor(memory -> seen.addAll(List.of(memory.address(), memory.byteSize())))
                .build()) {
            buffer = cache.alloc(NOFAIL);
            cache.free(buffer);
        }

        assertThat(seen).containsExactly(buffer, 100L, AllocFlag.DEFAULT, buffer, 100L);
    }

    @Test
    void aReapDestroysEveryFreeBufferOnceAndNoLiveOne() {
        try (ObjectCache cache = census.cache(umem, "reaped", 200).build()) {
            Holdings live = census.take(umem, cache, 600, 200);
            while (live.count() > 50) {
                live.freeOne(random);
            }

            umem.reap();

            assertThat(census.alive()).isEqualTo(50);
            census.take(umem, cache, 600, 200).freeAll();
            live.freeAll();
        }
        assertThat(census.alive()).isZero();
    }

    @Test
    void closeDestroysTheBuffersInEveryThreadsCache() {
        ObjectCache cache = census.cache(umem, "shared", 64).build();
        Executable use = () -> census.take(umem, cache, 40, 64).freeAll();

        try (Threads.Idlers _ = Threads.idleAfter(2, use)) {
            Threads.run(use);
            Threads.runVirtual(use);

            cache.close();

            assertThat(census.alive()).isZero();
        }
    }

    @Test
    void aConstructorThatReturnsFalseFailsTheAllocationWithNoDestructorCall() {
        AtomicBoolean willing = new AtomicBoolean();
        try (ObjectCache cache = umem.cache("choosy", 64)
                .constructor((buffer, flag) -> willing.get() && census.construct(buffer, flag))
                .destructor(census)
                .build()) {
            assertThat(cache.alloc()).isEqualTo(NULL);
            assertThat(umem.stats().usedBytes()).isZero();

            willing.set(true);
            census.take(umem, cache, 5, 64).freeAll();
        }
        assertThat(census.alive()).isZero();
    }

    @Test
    void aConstructorThatReturnsFalseCountsAsAFailure() {
        try (ObjectCache cache =
                umem.cache("unwilling", 64).constructor((_, _) -> false).build()) {
            assertThat(cache.alloc()).isEqualTo(NULL);

            assertThat(cacheStats(umem, "unwilling").failures()).isEqualTo(1);
        }
    }

    @Test
    void aNestedFailureUnwindsToTheOutermostNofail() {
        restart("max_memory=2m");
        AtomicBoolean constructing = new AtomicBoolean();
        List<Boolean> calledWhileConstructing = new ArrayList<>();
        umem.setNofailCallback(() -> {
            assertThat(calledWhileConstructing).as("earlier calls").isEmpty();
            calledWhileConstructing.add(constructing.get());
            held.freeAll();
            return NofailAction.RETRY;
        });
        held.alloc(MIB);

        try (ObjectCache cache = umem.cache("owner", 8)
                .constructor((buffer, flag) -> {
                    constructing.set(true);
                    buffer.set(JAVA_LONG, 0, umem.alloc(MIB + 1, flag));
                    constructing.set(false);
                    return buffer.get(JAVA_LONG, 0) != NULL;
                })
                .destructor(buffer -> umem.free(buffer.get(JAVA_LONG, 0), MIB + 1))
                .build()) {
            cache.free(cache.alloc(NOFAIL));
        }

        assertThat(calledWhileConstructing).containsExactly(false);
    }

    @Test
    void noCallbackRunsUnderALock() {
        Set<String> checked = ConcurrentHashMap.newKeySet();
        Thread test = Thread.currentThread();
        Consumer<String> check = callback -> {
            if (Thread.currentThread().equals(test)) {
                assertNoLockIsHeld();
                checked.add(callback);
            }
        };

        try (ObjectCache cache = umem.cache("unlocked", 64)
                .constructor((_, _) -> {
                    check.accept("constructor");
                    return true;
                })
                .destructor(_ -> check.accept("destructor"))
                .reclaim(() -> check.accept("reclaim"))
                .build()) {
            cache.free(cache.alloc());
            umem.reap();
            cache.free(cache.alloc());
        }

        assertThat(checked).containsExactlyInAnyOrder("constructor", "destructor", "reclaim");
        assertThat(log.errors()).isEmpty();
    }

    @Test
    void theReclaimCallbackRunsOnGrowthOnceAnIntervalAndOnEveryReap() {
        restart("reap_interval=3600,max_memory=32m");
        AtomicInteger calls = new AtomicInteger();
        ObjectCache cache =
                umem.cache("asked", 64).reclaim(calls::incrementAndGet).build();

        held.alloc(8, MIB);
        assertThat(calls).hasValue(1);

        umem.reap();
        umem.reap();
        assertThat(calls).hasValue(3);

        assertThat(umem.alloc(30 * MIB)).isEqualTo(NULL);
        assertThat(calls).hasValue(4);

        cache.close();
        umem.reap();
        assertThat(calls).hasValue(4);
    }

    @Test
    void closingWithBuffersOutstandingGivesTheirCountAndLeavesTheCacheUsable() {
        ObjectCache cache = census.cache(umem, "busy", 64).build();
        Holdings live = census.take(umem, cache, 37, 64);
        census.take(umem, cache, 100, 64).freeAll();

        assertThatIllegalStateException().isThrownBy(cache::close).withMessageContaining("37");

        census.take(umem, cache, 200, 64).freeAll();
        live.freeAll();
        cache.close();
        assertThat(census.alive()).isZero();
    }

    @Test
    void useAfterCloseThrowsThoughAnotherCacheHasTakenItsPlace() {
        ObjectCache closed = umem.cache("closed", 64).build();
        long stale = closed.alloc();
        closed.free(stale);
        closed.close();

        try (ObjectCache heir = umem.cache("heir", 64).build()) {
            heir.free(heir.alloc());
            long buffer = heir.alloc();

            assertThatIllegalStateException().isThrownBy(closed::alloc);
            assertThatIllegalStateException().isThrownBy(() -> closed.alloc(NOFAIL));
            assertThatIllegalStateException().isThrownBy(() -> closed.free(stale));
            assertThatIllegalStateException().isThrownBy(() -> closed.free(buffer));
            closed.close();

            heir.free(buffer);
        }
    }

    @Test
    void aNoDebugCacheIsNotPaddedFilledOrReconstructed() {
        try (ObjectCache cache = census.cache(umem, "exempt", 64).noDebug().build()) {
            for (int round = 0; round < 5; round++) {
                census.take(umem, cache, 1, 64).freeAll();
            }

            assertThat(cacheStats(umem, "exempt").bufferSize()).isEqualTo(64);
            assertThat(census.constructions()).isEqualTo(setup.hasMagazines() ? 1 : 5);
        }
    }

    private void assertAligned(ObjectCache.Builder builder, long size, long alignment) {
        try (ObjectCache cache = builder.build()) {
            for (int i = 0; i < 20; i++) {
                long buffer = held.add(Stamped.of(umem, cache.alloc(), size, cache::free));
                assertThat(buffer % alignment).as("aligned to %d", alignment).isZero();
            }
            held.freeAll();
        }
    }
}
