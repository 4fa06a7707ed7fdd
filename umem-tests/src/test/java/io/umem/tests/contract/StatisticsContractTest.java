package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.umem.ObjectCache;
import io.umem.UmemStats;
import io.umem.UmemStats.ArenaStats;
import io.umem.UmemStats.CacheStats;
import io.umem.UmemStats.ThreadStats;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Setup.UNGUARDED)
class StatisticsContractTest extends Contract {
    @Test
    void aFreshAllocatorNamesItsBackendAndHoldsNothing() {
        restart("max_memory=48m");
        UmemStats stats = umem.stats();

        assertThat(stats.backend()).isEqualTo(setup.backendName());
        assertThat(stats.maxMemory()).isEqualTo(48 * MIB);
        assertThat(stats.usedBytes()).isZero();
        assertThat(stats.caches()).isEmpty();
        assertThat(stats.threads()).isEmpty();
    }

    @Test
    void usedBytesIsWhatCallersHoldRoundedToClassOrPage() {
        held.alloc(5);
        held.alloc(3, 100);
        Threads.run(() -> held.alloc(1000));
        Threads.runVirtual(() -> held.alloc(MIB + 1));
        Stamped.alloc(umem, 5000).free();

        UmemStats stats = umem.stats();

        assertThat(stats.usedBytes()).isEqualTo(8 + 3 * 112 + 1024 + MIB + pageSize(umem));
        assertThat(stats.committedBytes()).isGreaterThan(stats.usedBytes());
        assertThat(stats.reservedBytes()).isGreaterThan(stats.usedBytes());
    }

    @Test
    void aSnapshotDoesNotChange() {
        held.alloc(64);
        UmemStats before = umem.stats();

        held.alloc(64);

        assertThat(before.usedBytes()).isEqualTo(64);
        assertThat(before.caches()).singleElement().returns(1L, CacheStats::inUse);
    }

    @Test
    void thePeakOutlivesTheLoad() {
        Stamped.alloc(umem, 3 * MIB).free();

        umem.reap();

        assertThat(umem.stats().peakCommittedBytes()).isBetween(3 * MIB, 4 * MIB);
    }

    @Test
    void eachCacheCountsItsBuffers() {
        try (ObjectCache cache = umem.cache("counted", 100).build()) {
            held.alloc(300, cache, 100);
            held.alloc(300, 100);
            Holdings brief = new Holdings(umem);
            brief.alloc(200, cache, 100);
            brief.alloc(200, 100);
            brief.freeAll();

            assertThat(umem.stats().caches())
                    .extracting(CacheStats::name)
                    .containsExactlyInAnyOrder("counted", "umem_alloc_112");
            assertThat(umem.stats().caches()).allSatisfy(row -> {
                assertThat(row.bufferSize()).isEqualTo(112);
                assertThat(row.inUse()).isEqualTo(300);
                assertThat(row.allocations()).isEqualTo(500);
                assertThat(row.failures()).isZero();
                assertThat(row.inThreadCaches() > 0).isEqualTo(setup.hasThreadCaches());
                assertThat(row.magazineSize() > 0).isEqualTo(setup.hasMagazines());
                assertThat(row.total()).isGreaterThanOrEqualTo(row.inUse() + row.inThreadCaches());
                assertThat(row.memoryBytes()).isBetween(row.total() * 112, row.total() * 120);
            });
            held.freeAll();
        }

        assertThat(umem.stats().caches()).extracting(CacheStats::name).containsExactly("umem_alloc_112");
    }

    @Test
    void noAllocationGoesUncountedWhateverBecomesOfItsThread() {
        Executable hundred = () -> {
            for (int i = 0; i < 100; i++) {
                Stamped.alloc(umem, 64).free();
            }
        };

        Threads.run(hundred);
        Threads.run(hundred);
        Threads.runVirtual(hundred);
        try (Threads.Idlers _ = Threads.idleAfter(2, hundred)) {
            umem.reap();
            Threads.together(3, _ -> hundred.execute());
            tick(umem);

            assertThat(cacheStats(umem, "umem_alloc_64").allocations()).isEqualTo(800);
        }
    }

    @Test
    void eachRefusalIsOneFailure() {
        restart("max_memory=1m");
        held.exhaust(4 * KIB);
        assertThat(umem.alloc(4 * KIB)).isEqualTo(NULL);
        assertThat(umem.alloc(MIB)).isEqualTo(NULL);

        assertThat(cacheStats(umem, "umem_alloc_4096"))
                .returns(2L, CacheStats::failures)
                .returns((long) held.count(), CacheStats::allocations);
        assertThat(arena("umem_oversize").failures()).isEqualTo(1);
    }

    @Test
    void arenasFormATreeWhoseChildrenAddUpToTheirParent() {
        held.alloc(1000, 100);
        held.alloc(2, MIB);
        List<ArenaStats> arenas = umem.stats().arenas();

        assertThat(arenas.getFirst().source()).isEmpty();
        assertThat(arenas.getFirst().totalBytes()).isEqualTo(umem.stats().reservedBytes());
        Set<String> seen = new HashSet<>();
        for (ArenaStats arena : arenas) {
            assertThat(arena.source().map(seen::contains).orElse(seen.isEmpty()))
                    .isTrue();
            assertThat(seen.add(arena.name())).isTrue();
            assertThat(arena.inUseBytes()).isBetween(0L, arena.totalBytes());
            long ofChildren = arenas.stream()
                    .filter(child -> child.source().equals(Optional.of(arena.name())))
                    .mapToLong(ArenaStats::totalBytes)
                    .sum();
            assertThat(ofChildren).as(arena.name()).isIn(0L, arena.inUseBytes());
        }
        assertThat(arena("umem_oversize"))
                .returns(2 * MIB, ArenaStats::inUseBytes)
                .returns(2L, ArenaStats::allocations);
    }

    @Test
    void eachThreadShowsWhatItHasCachedAndItsCap() {
        held.alloc(50, 64);
        held.alloc(50, 512);
        held.freeAll();

        long cached = umem.stats().caches().stream()
                .mapToLong(row -> row.inThreadCaches() * row.bufferSize())
                .sum();

        Thread self = Thread.currentThread();
        assertThat(umem.stats().threads())
                .extracting(ThreadStats::threadId, ThreadStats::name, ThreadStats::cachedBytes, ThreadStats::capBytes)
                .isEqualTo(
                        setup.hasThreadCaches()
                                ? List.of(tuple(self.threadId(), self.getName(), cached, MIB))
                                : List.of());
    }

    @Test
    void usedBytesStaysExactWhileAnotherThreadReaps() {
        Census census = new Census();
        try (ObjectCache cache = census.cache(umem, "busy", 64).build()) {
            held.alloc(10, 64);
            for (int round = 0; round < 5; round++) {
                census.take(umem, cache, 1000, 64).freeAll();
                Threads.Errand reaper = Threads.start(umem::reap);

                do {
                    assertThat(umem.stats().usedBytes()).isEqualTo(640);
                } while (reaper.thread().isAlive());
                reaper.join();
            }
        }
    }

    @Test
    void failuresNeverFallWhileAnotherThreadClosesTheCachesThatCountedThem() {
        restart("max_memory=16m");
        int caches = 500;
        Threads.Errand closer = Threads.start(() -> {
            for (int i = 0; i < caches; i++) {
                try (ObjectCache cache = umem.cache("giants", 32 * MIB).build()) {
                    assertThat(cache.alloc()).isEqualTo(NULL);
                }
            }
        });
        for (long last = 0; closer.thread().isAlive(); ) {
            long failures = arena("umem_slabs").failures();
            assertThat(failures).isGreaterThanOrEqualTo(last);
            last = failures;
        }
        closer.join();

        assertThat(arena("umem_slabs").failures()).isEqualTo(caches);
    }

    private ArenaStats arena(String name) {
        return umem.stats().arenas().stream()
                .filter(arena -> arena.name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}
