package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.Tenant;
import io.umem.slab.sync.FirstUse;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What can be told from the engine's own records, which know of caches but not of who did what. */
record EngineInspector(Engine engine) implements Inspector {
    private record HoldingsMark(Engine engine, Map<Object, Site> sites) implements Mark {}

    @Override
    public List<UmemException> verify() {
        List<UmemException> faults = Verifier.verify(engine);
        faults.forEach(engine.monitor()::error);
        return faults;
    }

    @Override
    public Optional<BlockInfo> whatis(long address) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.WHATIS);
        Tenant tenant = engine.pageMap.search(address);
        if (tenant instanceof LargeBlock large && address - large.address() < large.heldBytes()) {
            return Optional.of(info(large.address(), large.size(), large.owner().name(), true));
        }
        if (!(tenant instanceof Slab slab)) {
            return Optional.empty();
        }
        int index = slab.indexOf(address);
        if (index < 0) {
            return Optional.empty();
        }
        Cache cache = (Cache) slab.layer().cache();
        long start = slab.addressOf(index);
        return Optional.of(info(start, slab.blockSize(), cache.spec.name(), isHeld(cache, start)));
    }

    @Override
    public List<Site> outstanding() {
        return Statistics.outstanding(engine);
    }

    @Override
    public Mark mark() {
        return new HoldingsMark(engine, Statistics.holdings(engine));
    }

    @Override
    public List<Site> outstandingSince(Mark mark) {
        if (!(requireNonNull(mark, "mark") instanceof HoldingsMark before) || before.engine() != engine) {
            throw new IllegalArgumentException("the mark is another allocator's");
        }
        Map<Object, Site> holdings = Statistics.holdings(engine);
        holdings.replaceAll((source, now) -> {
            Site then = before.sites().getOrDefault(source, Statistics.site(source, now.cache(), 0, 0));
            return Statistics.site(
                    source,
                    now.cache(),
                    Math.max(0, now.blocks() - then.blocks()),
                    Math.max(0, now.bytes() - then.bytes()));
        });
        return Statistics.sites(holdings);
    }

    @Override
    public List<LogEntry> log(Log log) {
        requireNonNull(log, "log");
        return List.of();
    }

    @Override
    public List<UmemException> recentErrors() {
        return engine.faults().recent();
    }

    private boolean isHeld(Cache cache, long block) {
        if (cache.shape.exact()) {
            return cache.slabs.mayBeHeld(block);
        }
        boolean[] held = new boolean[1];
        return engine.ledger.whilePaused(pause -> {
            Verifier.withCachedBlocks(
                    cache,
                    pause,
                    free -> held[0] =
                            Arrays.stream(free).noneMatch(each -> each == block) && cache.slabs.isTaken(block));
            return held[0];
        });
    }

    private static BlockInfo info(long address, long size, String cache, boolean held) {
        return new Snapshots.BlockRow(
                address, size, cache, held ? State.ALLOCATED : State.FREE, Optional.empty(), Optional.empty());
    }
}
