package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.UmemStats;
import io.umem.slab.heap.Headroom;
import io.umem.slab.heap.HeapFigures;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.monitor.HeapMap.Extent;
import io.umem.slab.monitor.HeapMap.Use;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabLayer;
import io.umem.slab.thread.Supply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adds up the layers' counters. */
final class Statistics {
    private static final String BACKEND = "umem_backend";
    private static final String HEAP = "umem_heap";

    /** Where the blocks of one cache are. */
    record Count(Cache cache, SlabLayer.Figures slabs, long inUse, long inThreads, long allocations) {
        Count plus(Count twin) {
            return new Count(
                    cache,
                    slabs.plus(twin.slabs),
                    inUse + twin.inUse,
                    inThreads + twin.inThreads,
                    allocations + twin.allocations);
        }
    }

    private Statistics() {}

    static List<Count> count(Engine engine, List<Cache> caches) {
        Headroom.ensure();
        synchronized (engine.ledger) {
            Map<Supply, long[]> bins = new HashMap<>();
            caches.forEach(cache -> bins.put(cache.supply, new long[3]));
            engine.threads.forEachBin((_, supply, blocks, allocations, onLoan) -> {
                long[] sums = bins.get(supply);
                if (sums != null) {
                    sums[onLoan ? 2 : 0] += blocks;
                    sums[1] += allocations;
                }
            });
            List<Count> counts = new ArrayList<>();
            for (Cache cache : caches) {
                long[] sums = bins.getOrDefault(cache.supply, new long[3]);
                long cached = sums[0] + sums[2] + cache.magazines.rounds() + engine.ledger.inTransit(cache);
                SlabLayer.Figures slabs = cache.slabs.figures();
                long inUse = Math.max(0, slabs.taken() - cached);
                counts.add(new Count(cache, slabs, inUse, sums[0], sums[1] + cache.supply.allocationsOutsideBins()));
            }
            return counts;
        }
    }

    /** Counts every cache that users know of, each with its twin. */
    private static Collection<Count> countAll(Engine engine) {
        Map<Cache, Count> counts = new LinkedHashMap<>();
        List<Cache> caches = engine.registry.caches();
        count(engine, caches).forEach(count -> counts.put(count.cache(), count));
        for (Cache cache : caches) {
            Count twin = cache.twin == null ? null : counts.remove(cache.twin.cache);
            if (twin != null) {
                counts.merge(cache, twin, Count::plus);
            }
        }
        return counts.values();
    }

    static long inUse(Engine engine, Cache cache) {
        return count(engine, List.of(cache)).getFirst().inUse();
    }

    static UmemStats of(Engine engine) {
        long used = 0;
        long slabBytes = 0;
        long slabsMade = 0;
        long slabFailures = 0;
        List<UmemStats.CacheStats> caches = new ArrayList<>();
        for (Count count : countAll(engine)) {
            Cache cache = count.cache();
            used += count.inUse() * cache.blockSize();
            slabBytes += count.slabs().bytes();
            slabsMade += count.slabs().created();
            slabFailures += cache.failures();
            if (cache.family == null || count.slabs().created() + cache.failures() > 0) {
                caches.add(row(count));
            }
        }
        HeapFigures heap = engine.heap().figures();
        List<UmemStats.ArenaStats> arenas = new ArrayList<>();
        arenas.add(new Snapshots.ArenaRow(
                BACKEND, Optional.empty(), heap.total(), heap.reserved(), heap.imports(), heap.refusals()));
        arenas.add(new Snapshots.ArenaRow(
                HEAP, Optional.of(BACKEND), heap.allocated(), heap.total(), heap.allocations(), heap.failures()));
        arenas.add(new Snapshots.ArenaRow("umem_slabs", Optional.of(HEAP), used, slabBytes, slabsMade, slabFailures));
        for (LargeBlocks family : engine.registry.families()) {
            LargeBlocks.Figures large = family.figures();
            used += large.bytes();
            arenas.add(new Snapshots.ArenaRow(
                    family.name(),
                    Optional.of(HEAP),
                    large.bytes(),
                    large.bytes(),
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
            holdings.put(cache, site(cache.spec.name(), count.inUse(), count.inUse() * cache.blockSize()));
        }
        for (LargeBlocks family : engine.registry.families()) {
            LargeBlocks.Figures large = family.figures();
            holdings.put(family, site(family.name(), large.blocks(), large.bytes()));
        }
        return holdings;
    }

    static Inspector.Site site(String name, long blocks, long bytes) {
        return new Snapshots.Site(name, List.of(), blocks, bytes, false);
    }

    static List<Inspector.Site> sites(Map<Object, Inspector.Site> holdings) {
        return holdings.values().stream()
                .filter(site -> site.blocks() > 0 || site.bytes() > 0)
                .sorted(Comparator.comparingLong(Inspector.Site::bytes).reversed())
                .toList();
    }

    /** Counts a slab's cached blocks as used, since only a search of every magazine could tell them apart. */
    static List<Extent> extents(Engine engine) {
        List<Extent> extents = new ArrayList<>();
        engine.heap().walk(segment -> {
            long committed = engine.heap().committedBytes(segment);
            Use use = Use.FREE;
            String name = "";
            long used = 0;
            if (segment.owner() instanceof LargeBlocks family && family.held(segment) > 0) {
                use = Use.LARGE;
                name = family.name();
                used = family.held(segment);
            } else if (segment.owner() instanceof SlabLayer layer) {
                Slab slab = engine.pageMap.find(segment.start());
                use = Use.SLAB;
                name = layer.shape().name();
                used = slab == null ? 0 : slab.taken() * layer.blockSize();
            }
            extents.add(new Extent(segment.start(), segment.size(), use, name, used, committed));
        });
        return extents;
    }

    private static UmemStats.CacheStats row(Count count) {
        Cache cache = count.cache();
        return new Snapshots.CacheRow(
                cache.spec.name(),
                cache.blockSize(),
                count.inUse(),
                count.inThreads(),
                count.slabs().blocks(),
                count.slabs().bytes(),
                count.allocations(),
                cache.failures(),
                cache.magazines.magazineSize());
    }

    private static List<UmemStats.ThreadStats> threads(Engine engine) {
        Map<Long, UmemStats.ThreadStats> rows = new LinkedHashMap<>();
        engine.threads.forEachBin((thread, supply, blocks, _, onLoan) -> {
            UmemStats.ThreadStats before = rows.get(thread.threadId());
            long bytes = (onLoan ? 0 : blocks * supply.blockSize()) + (before == null ? 0 : before.cachedBytes());
            rows.put(
                    thread.threadId(),
                    new Snapshots.ThreadRow(
                            thread.threadId(), thread.getName(), bytes, engine.threads.perThreadBytes()));
        });
        return List.copyOf(rows.values());
    }
}
