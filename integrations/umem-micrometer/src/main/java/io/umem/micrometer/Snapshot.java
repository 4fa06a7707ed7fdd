package io.umem.micrometer;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.umem.UmemStats;
import io.umem.UmemStats.ArenaStats;
import io.umem.UmemStats.CacheStats;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * The statistics at one moment, arranged for meters.
 *
 * @param caches the caches by name; those that share a name share their meters
 * @param nanos the time on the registry's clock
 */
record Snapshot(UmemStats stats, Map<String, List<CacheStats>> caches, long nanos) {
    Snapshot(UmemStats stats, long nanos) {
        this(stats, stats.caches().stream().collect(groupingBy(CacheStats::name)), nanos);
    }

    long sum(String cache, ToLongFunction<CacheStats> figure) {
        return caches.getOrDefault(cache, List.of()).stream().mapToLong(figure).sum();
    }

    /** Callers draw on the leaves of the tree of arenas. The others count a refusal again, or one that a retry mended. */
    long failures() {
        Set<String> sources = stats.arenas().stream()
                .flatMap(arena -> arena.source().stream())
                .collect(toSet());
        return stats.arenas().stream()
                .filter(arena -> !sources.contains(arena.name()))
                .mapToLong(ArenaStats::failures)
                .sum();
    }
}
