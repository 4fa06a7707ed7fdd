package io.umem.vmem.internal;

import static io.umem.vmem.internal.Arenas.onAnotherThread;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException.Kind;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class QuantumCacheTest {
    private final VmemArena arena = (VmemArena)
            Vmem.builder("cached").quantum(8).span(0, 8000).quantumCacheMax(32).build();

    @AfterEach
    void staysSound() {
        assertThat(Arenas.verify(arena)).isEmpty();
    }

    @Test
    void smallSizesAreServedWhileAnotherThreadHoldsTheArenasLock() throws Exception {
        try (ExecutorService user = Executors.newSingleThreadExecutor()) {
            Runnable pairs = () -> LongStream.rangeClosed(1, 32).forEach(size -> arena.free(arena.alloc(size), size));
            user.submit(pairs).get();
            synchronized (arena.lock) {
                user.submit(pairs).get(60, TimeUnit.SECONDS);
            }
        }
        assertThat(arena.allocatedSize()).isZero();
    }

    @Test
    void anyThreadFreesWithoutTheArenasLockAndTheRangeGoesHome() throws Exception {
        long address = arena.alloc(8);
        for (int thread = 0; thread < 10; thread++) {
            synchronized (arena.lock) {
                onAnotherThread(Executors.callable(() -> arena.free(address, 8)));
            }
            Arenas.assertBadFree(arena, address, 8, Kind.DOUBLE_FREE);
            assertThat(arena.alloc(8)).isEqualTo(address);
        }
    }

    @Test
    void everyThreadsCacheIsDrainedBeforeAFailure() throws Exception {
        for (int thread = 0; thread < 10; thread++) {
            onAnotherThread(Executors.callable(() -> arena.free(arena.alloc(32), 32)));
        }
        assertThat(resting(arena)).isPositive();
        assertThat(arena.freeSize()).isEqualTo(8000);
        assertThat(arena.alloc(8000)).isZero();
    }

    @Test
    void aCacheIsFilledInBatchesAndStaysSmall() {
        assertThat(arena.alloc(8)).isZero();
        assertThat(resting(arena)).isEqualTo(15 * 8);
        for (long address = 8; address < 8000; address += 8) {
            assertThat(arena.alloc(8)).isEqualTo(address);
        }
        assertThat(arena.alloc(8)).isEqualTo(Vmem.FAILED);

        LongStream.range(0, 65).forEach(i -> arena.free(8 * i, 8));
        assertThat(resting(arena)).isEqualTo(32 * 8);
        LongStream.range(65, 1000).forEach(i -> arena.free(8 * i, 8));
        assertThat(resting(arena)).isBetween(32 * 8L, 64 * 8L);
        assertThat(arena.walk()).containsExactly(new Vmem.Extent(0, 8000, false));
    }

    @Test
    void largerSizesAndOtherFitsGoPastTheCaches() {
        arena.free(arena.alloc(33), 33);
        for (Fit fit : List.of(Fit.BEST, Fit.FIRST, Fit.NEXT)) {
            arena.free(arena.alloc(8, fit), 8);
        }
        assertThat(resting(arena)).isZero();
    }

    @Test
    void theLargestLimitWorks() {
        Vmem wide = Vmem.builder("wide").span(0, 4096).quantumCacheMax(1024).build();
        wide.free(wide.alloc(1024), 1024);
        assertThat(resting(wide)).isEqualTo(4096);
        assertThat(wide.alloc(4096)).isZero();
    }

    @Test
    void threadsDoNotAllShareOneStripe() throws Exception {
        QuantumCaches caches = new QuantumCaches(1, 1);
        Set<CacheStripe> stripes = new HashSet<>();
        for (int thread = 0; thread < 16; thread++) {
            stripes.add(onAnotherThread(caches::current));
        }
        assertThat(stripes).hasSizeGreaterThan(4);
    }

    @Test
    void afterADrainRangesAreFetchedSinglyForAWhile() {
        arena.alloc(8);
        assertThat(arena.alloc(8000)).isEqualTo(Vmem.FAILED);
        for (int i = 0; i < 15 * 16; i++) {
            arena.alloc(8);
            assertThat(resting(arena)).isZero();
        }
        arena.alloc(8);
        assertThat(resting(arena)).isEqualTo(15 * 8);
    }

    @Test
    void anImportedSpanThatIsInUseKeepsItsCachedRanges() {
        Vmem child = Vmem.builder("child")
                .quantum(8)
                .source(arena)
                .importSize(80)
                .quantumCacheMax(8)
                .build();
        child.alloc(8);
        child.free(child.alloc(8), 8);
        assertThat(resting(child)).isEqualTo(72);
    }

    private static long resting(Vmem vmem) {
        VmemArena arena = (VmemArena) vmem;
        synchronized (arena.lock) {
            return arena.map.allocatedSize() - arena.allocatedSize();
        }
    }
}
