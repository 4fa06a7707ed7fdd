package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.UmemStats;
import java.util.List;
import java.util.Optional;

/** The values behind the API's read-only interfaces. */
public final class Snapshots {
    private Snapshots() {}

    public record Stats(
            String backend,
            long usedBytes,
            long committedBytes,
            long peakCommittedBytes,
            long reservedBytes,
            long maxMemory,
            List<CacheStats> caches,
            List<ArenaStats> arenas,
            List<ThreadStats> threads)
            implements UmemStats {}

    public record CacheRow(
            String name,
            long bufferSize,
            long inUse,
            long inThreadCaches,
            long total,
            long memoryBytes,
            long allocations,
            long failures,
            int magazineSize)
            implements UmemStats.CacheStats {}

    public record ArenaRow(
            String name, Optional<String> source, long inUseBytes, long totalBytes, long allocations, long failures)
            implements UmemStats.ArenaStats {}

    public record ThreadRow(long threadId, String name, long cachedBytes, long capBytes)
            implements UmemStats.ThreadStats {}

    public record BlockRow(
            long address,
            long size,
            String cache,
            Inspector.State state,
            Optional<Inspector.Trace> allocatedBy,
            Optional<Inspector.Trace> freedBy)
            implements Inspector.BlockInfo {}

    public record SiteRow(String cache, List<StackTraceElement> stack, long blocks, long bytes, boolean estimated)
            implements Inspector.Site {}
}
