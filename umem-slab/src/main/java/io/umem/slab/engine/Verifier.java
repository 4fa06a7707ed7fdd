package io.umem.slab.engine;

import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.internal.Headroom;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.thread.Pause;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** Checks the layers' records against each other. It raises no false alarm while other threads allocate. */
final class Verifier {
    private Verifier() {}

    static List<UmemException> verify(Engine engine) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.VERIFY);
        List<String> problems = new ArrayList<>(engine.heap().verify());
        engine.ledger.exclusively(() -> problems.addAll(engine.threads.verify()));
        engine.registry.families().forEach(family -> family.verify(problems));
        List<UmemException> faults = new ArrayList<>();
        problems.forEach(problem -> faults.add(new UmemException(Kind.INCONSISTENT, 0, problem)));
        List<Cache> caches = engine.registry.caches();
        caches.forEach(cache -> cache.slabs.verify(faults));
        return engine.ledger.whilePaused(pause -> {
            caches.forEach(cache -> withCachedBlocks(cache, pause, blocks -> verifyCached(cache, blocks, faults)));
            return List.copyOf(faults);
        });
    }

    /** Shows a cache's free blocks outside its slabs, while none of them can be handed out. */
    static void withCachedBlocks(Cache cache, Pause pause, Consumer<long[]> reader) {
        LongStream.Builder blocks = LongStream.builder();
        pause.forEachBlock(cache.supply, blocks);
        cache.depot.inspect(inDepot -> {
            Arrays.stream(inDepot).forEach(blocks);
            reader.accept(blocks.build().toArray());
        });
    }

    /** Each cached block is cached once, is taken as far as its slab knows, and is not marked as held. */
    private static void verifyCached(Cache cache, long[] blocks, List<UmemException> faults) {
        Arrays.sort(blocks);
        for (int i = 0; i < blocks.length; i++) {
            long block = blocks[i];
            if ((i > 0 && block == blocks[i - 1]) || !cache.slabs.isTaken(block)) {
                faults.add(new UmemException(
                        Kind.DOUBLE_FREE, block, "a block of cache " + cache.spec.name() + " is free twice over"));
            } else if (cache.shape.exact() && cache.slabs.mayBeHeld(block)) {
                faults.add(new UmemException(
                        Kind.INCONSISTENT, block, "a block of cache " + cache.spec.name() + " is both free and held"));
            }
        }
    }
}
