package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.internal.profile.ExemptSite;
import io.umem.slab.engine.Engine;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds the records and the logs to what the engine can tell. */
final class DebugInspector extends InspectorWrapper {
    private final @Nullable Records records;
    private final Logs logs;
    private final Engine engine;

    DebugInspector(Inspector inner, Debugger debugger) {
        super(inner);
        records = debugger.tracker == null ? null : debugger.tracker.records;
        logs = debugger.logs;
        engine = debugger.engine;
    }

    @Override
    public List<UmemException> verify() {
        List<UmemException> books = inner.verify();
        List<UmemException> damage = records == null ? List.of() : records.verify();
        damage.forEach(engine.monitor()::error);
        return Stream.concat(damage.stream(), books.stream()).toList();
    }

    @Override
    public Optional<BlockInfo> whatis(long address) {
        BlockRecord block = records == null ? null : records.containing(address);
        if (block != null && block.stage != BlockRecord.Stage.GONE) {
            return Optional.of(block.info());
        }
        Optional<BlockInfo> bare = inner.whatis(address);
        boolean reused = bare.isPresent() && bare.get().state() == State.ALLOCATED;
        return block == null || reused ? bare : Optional.of(block.info());
    }

    @Override
    public List<LogEntry> log(Log log) {
        return logs.read(requireNonNull(log, "log"));
    }

    @Override
    long now() {
        return records == null ? 0 : records.now();
    }

    @Override
    List<Site> refine(List<Site> coarse, long time) {
        if (records == null) {
            return coarse;
        }
        Sites sites = new Sites();
        for (BlockRecord block : records.liveSince(time)) {
            sites.add(block.cache, block.allocatedBy == null ? List.of() : block.allocatedBy.stack(), block.size(), 1);
        }
        return sites.with(coarse.stream().filter(site -> site instanceof ExemptSite), false);
    }
}
