package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.UmemStats;
import io.umem.internal.Headroom;
import io.umem.internal.profile.ExemptSite;
import io.umem.slab.engine.Ledger.Count;
import io.umem.slab.heap.HeapFigures;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.sync.FirstUse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adds up the layers' counters. */
final class Statistics {
    private static final String BACKEND = "umem_backend";
    private static final String HEAP = "umem_heap";

    private Statistics() {}

    /**
     * Counts every cache: the allocator's own size classes from the smallest up, and then the rest as they were made.
     */
    private static List<Count> countAll(Engine engine) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.STATS);
        LargeBlocks sized = engine.registry.families().getFirst();
        List<Cache> caches = engine.registry.caches();
        caches.sort(Comparator.comparingLong(
                cache -> sized.equals(cache.shape.family()) ? cache.shape.size() : Long.MAX_VALUE));
        return engine.ledger.count(caches);
    }

    static UmemStats of(Engine engine) {
        long used = 0;
        long slabBytes = 0;
        List<UmemStats.CacheStats> caches = new ArrayList<>();
        for (Count count : countAll(engine)) {
            Cache cache = count.cache();
            used += count.inUse() * cache.shape.size();
            slabBytes += count.slabs().bytes();
            if (cache.shape.family() == null || count.slabs().created() + cache.failures() > 0) {
                caches.add(row(count));
            }
        }
        CacheRegistry.History history = engine.registry.history();
        HeapFigures heap = engine.heap().figures();
        List<UmemStats.ArenaStats> arenas = new ArrayList<>();
        arenas.add(new Snapshots.ArenaRow(
                BACKEND, Optional.empty(), heap.total(), heap.reserved(), heap.imports(), heap.refusals()));
        arenas.add(new Snapshots.ArenaRow(
                HEAP, Optional.of(BACKEND), heap.allocated(), heap.total(), heap.allocations(), heap.failures()));
        arenas.add(new Snapshots.ArenaRow(
                "umem_slabs", Optional.of(HEAP), used, slabBytes, history.slabs(), history.failures()));
        for (LargeBlocks family : engine.registry.families()) {
            LargeBlocks.Sums large = family.sums();
            used += large.bytes();
            arenas.add(new Snapshots.ArenaRow(
                    family.name(),
                    Optional.of(HEAP),
                    large.bytes(),
                    large.segmentBytes(),
                    large.allocations(),
                    large.failures()));
        }
        return new Snapshots.Stats(
                engine.backendName,
                used,
                heap.committed(),
                heap.peakCommitted(),
                heap.reserved(),
                engine.heap().limit(),
                List.copyOf(caches),
                List.copyOf(arenas),
                threads(engine));
    }

    /** Returns what callers hold of each cache and of each family's large blocks, most bytes first. */
    static List<Inspector.Site> outstanding(Engine engine) {
        return sites(holdings(engine));
    }

    /** Returns the blocks and bytes in use, by the cache or family of large blocks that they are from. */
    static Map<Object, Inspector.Site> holdings(Engine engine) {
        Map<Object, Inspector.Site> holdings = new LinkedHashMap<>();
        for (Count count : countAll(engine)) {
            Cache cache = count.cache();
            holdings.put(cache, site(cache, cache.spec.name(), count.inUse(), count.inUse() * cache.shape.size()));
        }
        for (LargeBlocks family : engine.registry.families()) {
            LargeBlocks.Sums large = family.sums();
            holdings.put(family, site(family, family.name(), large.blocks(), large.bytes()));
        }
        return holdings;
    }

    static Inspector.Site site(Object source, String name, long blocks, long bytes) {
        return source instanceof Cache cache && cache.spec.noDebug()
                ? new ExemptSite(name, blocks, bytes)
                : new Snapshots.SiteRow(name, List.of(), blocks, bytes, false);
    }

    static List<Inspector.Site> sites(Map<Object, Inspector.Site> holdings) {
        return holdings.values().stream()
                .filter(site -> site.blocks() > 0 || site.bytes() > 0)
                .sorted(Comparator.comparingLong(Inspector.Site::bytes).reversed())
                .toList();
    }

    private static UmemStats.CacheStats row(Count count) {
        Cache cache = count.cache();
        return new Snapshots.CacheRow(
                cache.spec.name(),
                cache.shape.size(),
                count.inUse(),
                count.inThreads(),
                count.slabs().blocks(),
                count.slabs().bytes(),
                count.allocations(),
                cache.failures(),
                cache.magazineSize());
    }

    private static List<UmemStats.ThreadStats> threads(Engine engine) {
        return engine.threads.holdings().stream()
                .<UmemStats.ThreadStats>map(each -> new Snapshots.ThreadRow(
                        each.thread().threadId(), each.thread().getName(), each.bytes(), each.capacity()))
                .toList();
    }
}
