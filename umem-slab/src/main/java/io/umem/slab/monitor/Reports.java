package io.umem.slab.monitor;

import io.umem.Inspector;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemStats;
import io.umem.internal.profile.ExemptSite;
import io.umem.internal.profile.Frames;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** The answers to the bean's operations. Field names follow the accessors of the API. */
final class Reports {
    private final Monitor monitor;
    private final Umem umem;

    Reports(Monitor monitor) {
        this.monitor = monitor;
        this.umem = monitor.umem;
    }

    Json stats() {
        UmemStats stats = umem.stats();
        Program program = Program.current();
        return answer().put("mainClass", program.mainClass())
                .put("host", program.host())
                .putStrings("options", monitor.settings.reporting().options())
                .put("backend", stats.backend())
                .put("usedBytes", stats.usedBytes())
                .put("committedBytes", stats.committedBytes())
                .put("peakCommittedBytes", stats.peakCommittedBytes())
                .put("reservedBytes", stats.reservedBytes())
                .put("maxMemory", stats.maxMemory())
                .putObjects("caches", stats.caches(), Reports::cache)
                .putObjects("arenas", stats.arenas(), Reports::arena)
                .putObjects("threads", stats.threads(), Reports::thread);
    }

    Json outstanding() {
        return answer().put("sampled", monitor.isSampled())
                .putObjects("sites", umem.inspector().outstanding(), Reports::site);
    }

    Json heapMap() {
        Occupancy occupancy = monitor.occupancy();
        return answer().put("cellBytes", occupancy.cellBytes()).putObjects("cells", occupancy.cells(), Reports::cell);
    }

    Json verify() {
        List<UmemException> earlier = umem.inspector().recentErrors();
        return answer().putObjects("faults", umem.inspector().verify(), Reports::error)
                .putObjects("recentErrors", earlier, Reports::error)
                .putStrings("checksOff", monitor.checksOff());
    }

    Json reap() {
        long before = umem.stats().committedBytes();
        List<UmemException> faults = List.of();
        try {
            umem.reap();
        } catch (UmemException fault) {
            faults = List.of(fault);
        }
        return answer().put("committedBytesBefore", before)
                .put("committedBytes", umem.stats().committedBytes())
                .putObjects("faults", faults, Reports::error);
    }

    Json log(String name) {
        Inspector.Log log = logNamed(name);
        return answer().put("log", log.name().toLowerCase(Locale.ROOT))
                .put("enabled", monitor.settings.sizeOf(log) > 0)
                .putObjects("entries", umem.inspector().log(log), Reports::entry);
    }

    Json whatis(String address) {
        long parsed = address.regionMatches(true, 0, "0x", 0, 2)
                ? Long.parseUnsignedLong(address.substring(2), 16)
                : Long.parseLong(address);
        return answer().put(
                        "block",
                        umem.inspector().whatis(parsed).map(Reports::block).orElse(null));
    }

    private Json answer() {
        return new Json().put("id", monitor.id()).put("name", monitor.settings.name());
    }

    private static Inspector.Log logNamed(String name) {
        for (Inspector.Log log : Inspector.Log.values()) {
            if (log.name().equalsIgnoreCase(name)) {
                return log;
            }
        }
        throw new IllegalArgumentException("no log is named " + name + "; there are transaction, contents, fail, slab");
    }

    private static Json cache(UmemStats.CacheStats cache) {
        return new Json()
                .put("name", cache.name())
                .put("bufferSize", cache.bufferSize())
                .put("inUse", cache.inUse())
                .put("inThreadCaches", cache.inThreadCaches())
                .put("total", cache.total())
                .put("memoryBytes", cache.memoryBytes())
                .put("allocations", cache.allocations())
                .put("failures", cache.failures())
                .put("magazineSize", cache.magazineSize());
    }

    private static Json arena(UmemStats.ArenaStats arena) {
        return new Json()
                .put("name", arena.name())
                .put("source", arena.source().orElse(null))
                .put("inUseBytes", arena.inUseBytes())
                .put("totalBytes", arena.totalBytes())
                .put("allocations", arena.allocations())
                .put("failures", arena.failures());
    }

    private static Json thread(UmemStats.ThreadStats thread) {
        return new Json()
                .put("threadId", thread.threadId())
                .put("name", thread.name())
                .put("cachedBytes", thread.cachedBytes())
                .put("capBytes", thread.capBytes());
    }

    private static Json site(Inspector.Site site) {
        return new Json()
                .put("cache", site.cache())
                .put("blocks", site.blocks())
                .put("bytes", site.bytes())
                .put("estimated", site.estimated())
                .put("exempt", site instanceof ExemptSite)
                .put("caller", Frames.caller(site.stack()))
                .putStrings("stack", site.stack());
    }

    private static Json cell(Occupancy.Cell cell) {
        return new Json()
                .putAddress("address", cell.address())
                .put("use", cell.use().name())
                .put("cache", cell.use() == HeapExtent.Use.SLAB ? cell.cache() : null)
                .put("usedBytes", cell.usedBytes())
                .put("committedBytes", cell.committedBytes());
    }

    private static Json error(UmemException error) {
        return new Json()
                .put("kind", error.kind().name())
                .putAddress("address", error.address())
                .put("message", error.getMessage());
    }

    private static Json entry(Inspector.LogEntry entry) {
        return new Json()
                .put("operation", entry.operation())
                .putAddress("address", entry.address())
                .put("size", entry.size())
                .put("cache", entry.cache())
                .put("trace", trace(entry.trace()))
                .put("contents", HexFormat.of().formatHex(entry.contents()));
    }

    private static Json block(Inspector.BlockInfo block) {
        return new Json()
                .putAddress("address", block.address())
                .put("size", block.size())
                .put("cache", block.cache())
                .put("state", block.state().name())
                .put("allocatedBy", block.allocatedBy().map(Reports::trace).orElse(null))
                .put("freedBy", block.freedBy().map(Reports::trace).orElse(null));
    }

    private static Json trace(Inspector.Trace trace) {
        return new Json()
                .put("threadId", trace.threadId())
                .put("threadName", trace.threadName())
                .put("time", trace.time().toString())
                .putStrings("stack", trace.stack());
    }
}
