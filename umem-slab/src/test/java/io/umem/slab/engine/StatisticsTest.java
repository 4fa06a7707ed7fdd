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
import io.umem.slab.heap.Heap;
import io.umem.slab.monitor.HeapExtent;
import io.umem.slab.monitor.HeapExtent.Use;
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
        Cache small = cacheAt(umem.alloc(64));
        umem.free(umem.alloc(60), 60);
        Cache medium = cacheAt(umem.alloc(1024));
        long large = umem.alloc(256 * KIB - 1);
        long smallTaken = small.slabs.totals().taken();
        long mediumTaken = medium.slabs.totals().taken();
        UmemStats stats = umem.stats();
        assertThat(stats.caches())
                .containsExactly(
                        new Snapshots.CacheRow(
                                "umem_alloc_64", 64, 1, smallTaken - 1, 256, 16 * KIB, 2, 0, small.magazineSize()),
                        new Snapshots.CacheRow(
                                "umem_alloc_1024",
                                1024,
                                1,
                                mediumTaken - 1,
                                16,
                                16 * KIB,
                                1,
                                0,
                                medium.magazineSize()));
        long reserved = backend.spans.values().stream().mapToLong(size -> size).sum();
        assertThat(stats.arenas())
                .containsExactly(
                        new Snapshots.ArenaRow(
                                "umem_backend", Optional.empty(), reserved, reserved, backend.spans.size(), 0),
                        new Snapshots.ArenaRow("umem_heap", Optional.of("umem_backend"), 288 * KIB, reserved, 3, 0),
                        new Snapshots.ArenaRow("umem_slabs", Optional.of("umem_heap"), 1088, 32 * KIB, 2, 0),
                        new Snapshots.ArenaRow("umem_oversize", Optional.of("umem_heap"), 256 * KIB, 256 * KIB, 1, 0));
        Thread self = Thread.currentThread();
        long cached = (smallTaken - 1) * 64 + (mediumTaken - 1) * 1024;
        assertThat(stats.threads())
                .containsExactly(new Snapshots.ThreadRow(self.threadId(), self.getName(), cached, MIB));
        assertThat(stats.usedBytes()).isEqualTo(256 * KIB + 1088);
        List<HeapExtent> extents = new Extents(engine).get();
        long smallPages = Heap.roundUp(smallTaken * 64, 4 * KIB);
        long mediumPages = Heap.roundUp(mediumTaken * KIB, 4 * KIB);
        assertThat(stats.committedBytes()).isEqualTo(256 * KIB + smallPages + mediumPages);
        assertThat(extents.stream().mapToLong(HeapExtent::size).sum()).isEqualTo(reserved);
        assertThat(extents)
                .filteredOn(
                        extent -> !extent.equals(new HeapExtent(extent.address(), extent.size(), Use.FREE, "", 0, 0)))
                .containsExactly(
                        new HeapExtent(BASE, 16 * KIB, Use.SLAB, "umem_alloc_64", smallTaken * 64, smallPages),
                        new HeapExtent(
                                BASE + 16 * KIB, 16 * KIB, Use.SLAB, "umem_alloc_1024", mediumTaken * KIB, mediumPages),
                        new HeapExtent(large, 256 * KIB, Use.LARGE, "umem_oversize", 256 * KIB, 256 * KIB));
        umem.reap();
        assertThat(row("umem_alloc_64"))
                .isEqualTo(
                        new Snapshots.CacheRow("umem_alloc_64", 64, 1, 0, 256, 16 * KIB, 2, 0, small.magazineSize()));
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
    void blocksInStripesCountAsFreeButNotAsTheThreads() {
        start("stripes");
        ObjectCache cache = umem.cache("c", 64).build();
        cycle(cache, 200);
        assertThat(row("c").inUse()).isZero();
        assertThat(row("c").inThreadCaches()).isZero();
        assertThat(row("c").allocations()).isEqualTo(200);
        assertThat(umem.stats().threads()).isEmpty();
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
            List<Boolean> done = new ArrayList<>();
            // The visitors hold the locks of the owner's thread cache, of a depot and of the heap.
            engine.threads.forEachBin(
                    null,
                    (_, supply, _, _) -> supply.depot.inspect(_ -> engine.heap()
                            .walk((_, _) -> done.add(owner.startUntil("lockSlowly", Executors.callable(pairs))
                                    .isDone()))));
            assertThat(done).hasSizeGreaterThanOrEqualTo(3).containsOnly(true);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "lite", "stripes", "slabs"})
    void whatisTellsHeldBlocksFromFreeOnes(String mode) {
        start(mode);
        long held = umem.alloc(48);
        long freed = umem.alloc(48);
        long large = umem.alloc(200_000);
        umem.free(freed, 48);
        assertThat(LongStream.of(held + 47, freed, held + 48 * 300, large + 5)
                        .mapToObj(address -> umem.inspector().whatis(address).orElseThrow()))
                .map(
                        Inspector.BlockInfo::address,
                        Inspector.BlockInfo::size,
                        Inspector.BlockInfo::cache,
                        Inspector.BlockInfo::state)
                .containsExactly(
                        tuple(held, 48L, umem.cacheName(48, 1), Inspector.State.ALLOCATED),
                        tuple(freed, 48L, "umem_alloc_48", Inspector.State.FREE),
                        tuple(held + 48 * 300, 48L, "umem_alloc_48", Inspector.State.FREE),
                        tuple(large, 200_000L, umem.cacheName(200_000, 1), Inspector.State.ALLOCATED));
        assertThat(umem.inspector().whatis(held == BASE ? BASE + 16 * KIB - 1 : BASE))
                .isEmpty();
        assertThat(umem.inspector().whatis(8)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "stripes", "slabs"})
    void countsAllocationsFromEachLayerAlike(String mode) {
        start(mode);
        umem.free(umem.alloc(64), 64);
        umem.alloc(64);
        assertThat(row("umem_alloc_64").allocations()).isEqualTo(2);
    }

    @Test
    void aFullDepotSendsPlainBlocksToTheirSlabsButKeepsConstructedOnes() {
        start();
        cycle(umem.cache("c", 8 * KIB).constructor((_, _) -> true).build(), 10_000);
        long[] blocks =
                LongStream.generate(() -> umem.alloc(8 * KIB)).limit(10_000).toArray();
        Cache plain = cacheAt(blocks[0]);
        Arrays.stream(blocks).forEach(block -> umem.free(block, 8 * KIB));
        assertThat(umem.stats().usedBytes()).isZero();
        assertThat(plain.depot.count()).isPositive();
        assertThat(plain.slabs.totals().taken()).isLessThan(5_000);
        assertThat(engine.registry.caches().getFirst().slabs.totals().taken()).isEqualTo(10_000);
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
        Inspector.Site large = site("umem_oversize", 1, MIB);
        Inspector.Site buffer = site("c", 1, 16);
        assertThat(umem.inspector().outstanding()).containsExactly(large, site("umem_alloc_64", 2, 128), buffer);
        assertThat(umem.inspector().outstandingSince(mark))
                .containsExactly(large, site("umem_alloc_64", 1, 64), buffer);
        umem.close();
        start();
        assertThatIllegalArgumentException().isThrownBy(() -> umem.inspector().outstandingSince(mark));
    }

    private static Inspector.Site site(String cache, long blocks, long bytes) {
        return new Snapshots.SiteRow(cache, List.of(), blocks, bytes, false);
    }
}
