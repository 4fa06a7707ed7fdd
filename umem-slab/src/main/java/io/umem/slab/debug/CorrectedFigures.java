package io.umem.slab.debug;

import io.umem.UmemStats;
import io.umem.internal.MallocHeap;
import io.umem.slab.debug.Quarantine.Stay;
import io.umem.slab.engine.Snapshots;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Corrects the engine's figures. To the engine a quarantined block is in use, and an allocation has succeeded even if a
 * constructor that runs up here then refuses it.
 */
final class CorrectedFigures {
    private CorrectedFigures() {}

    static UmemStats of(UmemStats stats, List<Stay> stays, Map<DebugCache, Long> refusals) {
        Map<Home, Long> refused = new HashMap<>();
        refusals.forEach((cache, count) -> refused.merge(cache.home(), count, Long::sum));
        Map<Home, Long> quarantined = new HashMap<>();
        stays.forEach(stay -> quarantined.merge(stay.home, 1L, Long::sum));
        List<UmemStats.CacheStats> caches = new ArrayList<>();
        for (UmemStats.CacheStats row : stats.caches()) {
            // Caches may share a name and a size, and then share the correction.
            Home home = new Home(row.name(), row.bufferSize(), true);
            long failed = Math.min(row.allocations(), refused.getOrDefault(home, 0L));
            refused.merge(home, -failed, Long::sum);
            long free = Math.min(row.inUse(), quarantined.getOrDefault(home, 0L));
            quarantined.merge(home, -free, Long::sum);
            caches.add(new Snapshots.CacheRow(
                    row.name(),
                    row.bufferSize(),
                    row.inUse() - free,
                    row.inThreadCaches(),
                    row.total(),
                    row.memoryBytes(),
                    row.allocations() - failed,
                    row.failures() + failed,
                    row.magazineSize()));
        }
        return new Snapshots.Stats(
                stats.backend(),
                Math.max(0, stats.usedBytes() - bytes(stays)),
                stats.committedBytes(),
                stats.peakCommittedBytes(),
                stats.reservedBytes(),
                stats.maxMemory(),
                List.copyOf(caches),
                stats.arenas(),
                stats.threads());
    }

    static MallocHeap.Usage of(MallocHeap.Usage usage, List<Stay> stays) {
        return new MallocHeap.Usage(
                of(usage.small(), stays.stream().filter(stay -> stay.small).toList()),
                of(usage.ordinary(), stays.stream().filter(stay -> !stay.small).toList()));
    }

    private static MallocHeap.Part of(MallocHeap.Part part, List<Stay> stays) {
        long blocks = Math.min(part.usedBlocks(), stays.size());
        long bytes = Math.min(part.usedBytes(), bytes(stays));
        return part.withFreed(blocks, bytes);
    }

    private static long bytes(List<Stay> stays) {
        return stays.stream().mapToLong(stay -> stay.home.bytes()).sum();
    }
}
