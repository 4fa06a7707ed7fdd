package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.UmemStats;
import io.umem.internal.MallocHeap;
import io.umem.slab.Worker;
import io.umem.slab.monitor.HeapMap.Extent;
import io.umem.slab.monitor.HeapMap.Use;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatisticsTest extends EngineRig {
    @Test
    void countsEachBlockWhereItIs() {
        start();
        umem.alloc(64);
        umem.free(umem.alloc(60), 60);
        umem.alloc(1024);
        umem.alloc(256 * KIB - 1);
        UmemStats stats = umem.stats();
        assertThat(stats.caches())
                .containsExactly(
                        new Snapshots.CacheRow("umem_alloc_64", 64, 1, 8, 256, 16 * KIB, 2, 0, 128),
                        new Snapshots.CacheRow("umem_alloc_1024", 1024, 1, 1, 16, 16 * KIB, 1, 0, 64));
        assertThat(stats.arenas())
                .containsExactly(
                        new Snapshots.ArenaRow("umem_backend", Optional.empty(), 512 * KIB, 512 * KIB, 2, 0),
                        new Snapshots.ArenaRow("umem_heap", Optional.of("umem_backend"), 288 * KIB, 512 * KIB, 3, 0),
                        new Snapshots.ArenaRow("umem_slabs", Optional.of("umem_heap"), 1088, 32 * KIB, 2, 0),
                        new Snapshots.ArenaRow("umem_oversize", Optional.of("umem_heap"), 256 * KIB, 256 * KIB, 1, 0));
        Thread self = Thread.currentThread();
        assertThat(stats.threads())
                .containsExactly(new Snapshots.ThreadRow(self.threadId(), self.getName(), 1536, MIB));
        assertThat(stats.usedBytes()).isEqualTo(256 * KIB + 1088);
        assertThat(stats.committedBytes()).isEqualTo(264 * KIB);
        assertThat(Statistics.extents(engine))
                .containsExactly(
                        new Extent(BASE, 16 * KIB, Use.SLAB, "umem_alloc_64", 9 * 64, 4 * KIB),
                        new Extent(BASE + 16 * KIB, 16 * KIB, Use.SLAB, "umem_alloc_1024", 2 * KIB, 4 * KIB),
                        new Extent(BASE + 32 * KIB, 224 * KIB, Use.FREE, "", 0, 0),
                        new Extent(BASE + 256 * KIB, 256 * KIB, Use.LARGE, "umem_oversize", 256 * KIB, 256 * KIB));
        umem.reap();
        assertThat(row("umem_alloc_64"))
                .isEqualTo(new Snapshots.CacheRow("umem_alloc_64", 64, 1, 0, 256, 16 * KIB, 2, 0, 128));
    }

    @Test
    void aCacheThatOnlyEverFailedHasARow() {
        backend.capacity = 0;
        start();
        assertThat(umem.alloc(64)).isZero();
        assertThat(row("umem_alloc_64").failures()).isOne();
        assertThat(umem.stats().arenas().get(2).failures()).isOne();
    }

    @Test
    void blocksOnLoanCountAsFreeButNotAsTheThreads() {
        perThread = 4 * KIB;
        start();
        ObjectCache cache = umem.cache("c", 64).build();
        cycle(cache, 200);
        assertThat(row("c").inUse()).isZero();
        assertThat(row("c").inThreadCaches()).isZero();
        assertThat(row("c").allocations()).isEqualTo(200);
        assertThat(umem.stats().threads().getFirst().cachedBytes()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite"})
    void aHitTakesNoLock(String mode) {
        start(mode);
        MallocHeap malloc = umem.newMallocHeap();
        ObjectCache cache = umem.cache("c", 64).build();
        Runnable pairs = () -> {
            umem.free(umem.alloc(64), 64);
            malloc.free(malloc.allocate(64));
            cycle(cache, 1);
        };
        try (Worker owner = new Worker()) {
            owner.run(pairs);
            LockCounts before = LockCounts.of(umem);
            assertThat(before).isEqualTo(new LockCounts(3, 3, 3, 6));
            List<Boolean> done = new ArrayList<>();
            // The visitor holds the lock of the owner's thread cache.
            engine.threads.forEachBin((_, _, _, _, _) -> done.add(
                    owner.startUntil("lockSlowly", Executors.callable(pairs)).isDone()));
            assertThat(done).containsExactly(true, true, true);
            assertThat(LockCounts.of(umem)).isEqualTo(before);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite", "magazines", "slabs"})
    void whatisTellsHeldBlocksFromFreeOnes(String mode) {
        start(mode);
        long held = umem.alloc(48);
        long freed = umem.alloc(48);
        long large = umem.alloc(200_000);
        umem.free(freed, 48);
        assertThat(LongStream.of(held + 47, freed, BASE + 48 * 300, large + 5)
                        .mapToObj(address -> umem.inspector().whatis(address).orElseThrow()))
                .map(
                        Inspector.BlockInfo::address,
                        Inspector.BlockInfo::size,
                        Inspector.BlockInfo::cache,
                        Inspector.BlockInfo::state)
                .containsExactly(
                        tuple(held, 48L, umem.cacheName(48, 1), Inspector.State.ALLOCATED),
                        tuple(freed, 48L, "umem_alloc_48", Inspector.State.FREE),
                        tuple(BASE + 48 * 300, 48L, "umem_alloc_48", Inspector.State.FREE),
                        tuple(large, 200_000L, umem.cacheName(200_000, 1), Inspector.State.ALLOCATED));
        assertThat(umem.inspector().whatis(BASE + 16 * KIB - 1)).isEmpty();
        assertThat(umem.inspector().whatis(8)).isEmpty();
    }

    @Test
    void countsAllocationsFromMagazinesAndSlabsAlike() {
        start("magazines");
        umem.free(umem.alloc(64), 64);
        umem.alloc(64);
        assertThat(row("umem_alloc_64").allocations()).isEqualTo(2);
    }

    @Test
    void aFullDepotSendsPlainBlocksToTheirSlabsButKeepsConstructedOnes() {
        start();
        ObjectCache cache = umem.cache("c", 8 * KIB).constructor((_, _) -> true).build();
        cycle(cache, 700);
        long[] blocks =
                LongStream.generate(() -> umem.alloc(8 * KIB)).limit(700).toArray();
        Arrays.stream(blocks).forEach(block -> umem.free(block, 8 * KIB));
        assertThat(umem.stats().usedBytes()).isZero();
        assertThat(engine.sized.cacheOf(8 * KIB).slabs.figures().taken()).isBetween(528L, 560L);
        assertThat(engine.registry.caches().getLast().slabs.figures().taken()).isEqualTo(700);
    }

    @Test
    void listsWhatIsOutstandingLargestFirstInAllOrSinceAMark() {
        start();
        umem.alloc(64);
        long gone = umem.alloc(128);
        Inspector.Mark mark = umem.inspector().mark();
        umem.free(gone, 128);
        umem.alloc(64);
        umem.alloc(MIB);
        umem.cache("c", 16).build().alloc();
        Inspector.Site large = Statistics.site("umem_oversize", 1, MIB);
        Inspector.Site buffer = Statistics.site("c", 1, 16);
        assertThat(umem.inspector().outstanding())
                .containsExactly(large, Statistics.site("umem_alloc_64", 2, 128), buffer);
        assertThat(umem.inspector().outstandingSince(mark))
                .containsExactly(large, Statistics.site("umem_alloc_64", 1, 64), buffer);
        umem.close();
        start();
        assertThatIllegalArgumentException().isThrownBy(() -> umem.inspector().outstandingSince(mark));
    }
}
