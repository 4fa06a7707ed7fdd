package io.umem.cli.console;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;

import io.umem.UmemStats;
import io.umem.internal.Text;
import java.util.HashMap;
import java.util.Map;

/** The tables of libumem's {@code ::umastat}. */
public final class StatsTables {
    private StatsTables() {}

    public static Table caches(UmemStats stats) {
        Table table = new Table(
                "cache", ">buffer size", ">in use", ">in threads", ">total", ">memory", ">allocations", ">failures");
        for (UmemStats.CacheStats cache : stats.caches()) {
            table.add(
                    cache.name(),
                    count(cache.bufferSize()),
                    count(cache.inUse()),
                    count(cache.inThreadCaches()),
                    count(cache.total()),
                    bytes(cache.memoryBytes()),
                    count(cache.allocations()),
                    count(cache.failures()));
        }
        return table;
    }

    public static Table arenas(UmemStats stats) {
        Table table = new Table("arena", ">in use", ">total", ">allocations", ">failures");
        Map<String, String> indents = new HashMap<>();
        for (UmemStats.ArenaStats arena : stats.arenas()) {
            String indent = arena.source()
                    .map(source -> indents.getOrDefault(source, "") + "  ")
                    .orElse("");
            indents.put(arena.name(), indent);
            table.add(
                    indent + arena.name(),
                    bytes(arena.inUseBytes()),
                    bytes(arena.totalBytes()),
                    count(arena.allocations()),
                    count(arena.failures()));
        }
        return table;
    }

    public static Table threads(UmemStats stats) {
        Table table = new Table("thread", ">id", ">cached", ">cap", ">share");
        for (UmemStats.ThreadStats thread : stats.threads()) {
            table.add(
                    thread.name(),
                    Long.toString(thread.threadId()),
                    bytes(thread.cachedBytes()),
                    bytes(thread.capBytes()),
                    Text.percent(thread.cachedBytes(), thread.capBytes()));
        }
        return table;
    }
}
