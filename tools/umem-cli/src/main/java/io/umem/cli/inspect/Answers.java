package io.umem.cli.inspect;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializer;
import com.google.gson.annotations.SerializedName;
import io.umem.UmemStats;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The MXBean's JSON, as records. */
final class Answers {
    private static final Gson GSON = new GsonBuilder()
            .registerTypeAdapter(UmemStats.CacheStats.class, readAs(Cache.class))
            .registerTypeAdapter(UmemStats.ArenaStats.class, readAs(Arena.class))
            .registerTypeAdapter(UmemStats.ThreadStats.class, readAs(ThreadCache.class))
            .create();

    private Answers() {}

    static <T> T read(String json, Class<T> type) {
        return GSON.fromJson(json, type);
    }

    private static <T> JsonDeserializer<T> readAs(Class<T> type) {
        return (json, _, context) -> context.deserialize(json, type);
    }

    record Stats(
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

    record Cache(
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

    record Arena(
            String name,
            @SerializedName("source") @Nullable String parent,
            long inUseBytes,
            long totalBytes,
            long allocations,
            long failures)
            implements UmemStats.ArenaStats {
        @Override
        public Optional<String> source() {
            return Optional.ofNullable(parent);
        }
    }

    record ThreadCache(long threadId, String name, long cachedBytes, long capBytes) implements UmemStats.ThreadStats {}

    record Outstanding(List<Site> sites) {
        boolean hasStacks() {
            return sites.stream().anyMatch(site -> !site.stack.isEmpty());
        }
    }

    record Site(String cache, long blocks, long bytes, boolean estimated, List<String> stack) {}

    record HeapMap(long cellBytes, List<Cell> cells) {}

    record Cell(String address, String use, @Nullable String cache, long usedBytes, long committedBytes) {}

    record Verdict(List<Fault> faults, List<Fault> recentErrors) {}

    record Fault(String kind, String address, String message) {}

    record Reaped(long committedBytesBefore, long committedBytes, List<Fault> faults) {}

    record Log(String log, boolean enabled, List<Entry> entries) {}

    record Entry(String operation, String address, long size, String cache, Trace trace, String contents) {}

    record Whatis(@Nullable Block block) {}

    record Block(
            String address,
            long size,
            String cache,
            String state,
            @Nullable Trace allocatedBy,
            @Nullable Trace freedBy) {}

    record Trace(long threadId, String threadName, String time, List<String> stack) {}
}
