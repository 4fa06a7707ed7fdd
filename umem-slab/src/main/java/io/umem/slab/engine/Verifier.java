package io.umem.slab.engine;

import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.heap.LargeBlocks;
import io.umem.slab.slabs.TagStore;
import io.umem.slab.thread.Pause;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** Checks the layers' records against each other. It raises no false alarm while other threads allocate. */
final class Verifier {
    private Verifier() {}

    static List<UmemException> verify(Engine engine) {
        List<String> problems = new ArrayList<>(engine.heap().verify());
        problems.addAll(engine.threads.verify());
        engine.registry.families().forEach(family -> verifyLarge(engine, family, problems));
        List<UmemException> faults = new ArrayList<>();
        problems.forEach(problem -> faults.add(new UmemException(Kind.INCONSISTENT, 0, problem)));
        List<Cache> caches = engine.registry.caches();
        caches.forEach(cache -> cache.slabs.verify(faults));
        return engine.ledger.whilePaused(pause -> {
            caches.forEach(cache -> cache.magazines.whileLocked(() -> verifyCached(cache, pause, faults)));
            return List.copyOf(faults);
        });
    }

    /** Returns a cache's free blocks outside its slabs. Thread caches are paused, and the stripes locked. */
    static LongStream cachedBlocks(Cache cache, Pause pause) {
        LongStream.Builder blocks = LongStream.builder();
        pause.forEachBlock(cache.supply, blocks);
        cache.magazines.forEachRound(blocks);
        return blocks.build();
    }

    /** Each cached block is cached once, is taken as far as its slab knows, and is not tagged as held. */
    private static void verifyCached(Cache cache, Pause pause, List<UmemException> faults) {
        long[] blocks = cachedBlocks(cache, pause).sorted().toArray();
        for (int i = 0; i < blocks.length; i++) {
            long block = blocks[i];
            if ((i > 0 && block == blocks[i - 1]) || !cache.slabs.isTaken(block)) {
                faults.add(new UmemException(
                        Kind.DOUBLE_FREE, block, "a block of cache " + cache.spec.name() + " is free twice over"));
            } else if (cache.isTagged() && TagStore.isHeld(cache.tagOf(block))) {
                faults.add(new UmemException(
                        Kind.INCONSISTENT, block, "a block of cache " + cache.spec.name() + " is both free and held"));
            }
        }
    }

    private static void verifyLarge(Engine engine, LargeBlocks family, List<String> problems) {
        long[] sums = new long[2];
        synchronized (engine.heap()) {
            engine.heap().walk(segment -> {
                if (segment.owner() == family) {
                    sums[0] += Long.signum(family.held(segment));
                    sums[1] += family.held(segment);
                    if (!family.hasItsPages(segment)) {
                        problems.add(family.name() + " has a block on pages that are not committed");
                    }
                }
            });
            LargeBlocks.Figures figures = family.figures();
            if (figures.blocks() != sums[0] || figures.bytes() != sums[1]) {
                problems.add(family.name() + " has " + sums[0] + " blocks of " + sums[1] + " bytes, not " + figures);
            }
        }
    }
}
