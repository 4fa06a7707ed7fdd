package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;
import io.umem.slab.Worker;
import io.umem.slab.debug.DebugLayer;
import io.umem.slab.thread.StaleArea;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each hit path, on the first operation after another thread has paused its bin, and perhaps taken the blocks. The
 * operation finds the handle from before the pause, as compiled code may.
 */
class InDoubtTest extends EngineRig {
    private static final long SIZE = 64;

    private LongSupplier alloc;
    private LongConsumer free;
    private long held;
    private Cache cache;
    private StaleArea stale;

    static Stream<Arguments> cases() {
        return Stream.of("default", "lite", "sample", "object", "malloc")
                .flatMap(path -> Stream.of(Arguments.of(path, false), Arguments.of(path, true)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void anAllocationHandsOutOneBlock(String path, boolean evicted) {
        prepare(path, evicted);
        long block = stale.during(alloc);

        assertThat(inUse()).isEqualTo(2);
        assertThat(drain()).doesNotContain(block, held).doesNotHaveDuplicates();
        free.accept(block);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aFreeTakesBackOneBlock(String path, boolean evicted) {
        prepare(path, evicted);
        var _ = stale.during(() -> {
            free.accept(held);
            return held;
        });

        assertThat(inUse()).isZero();
        assertThat(umem.inspector().verify()).isEmpty();
        assertThat(drain()).contains(held).doesNotHaveDuplicates();
    }

    private void prepare(String path, boolean evicted) {
        sample = path.equals("sample") ? 1L << 60 : 0;
        start(path);
        choose(path);
        var _ = drain();
        held = alloc.getAsLong();
        free.accept(alloc.getAsLong());
        cache = cacheAt(held);
        stale = new StaleArea(engine.threads);
        Worker.once(() -> {
            if (evicted) {
                engine.ledger.exclusively(() -> engine.threads.evictBins(cache.supply));
            }
            return evicted || engine.ledger.whilePaused(_ -> true);
        });
    }

    private void choose(String path) {
        if (path.equals("object")) {
            ObjectCache objects = umem.cache("thing", SIZE).build();
            alloc = objects::alloc;
            free = objects::free;
        } else if (path.equals("malloc")) {
            MallocHeap malloc = umem.newMallocHeap();
            alloc = () -> malloc.allocate(SIZE);
            free = malloc::free;
        } else {
            AbstractUmem outermost = new DebugLayer(settings()).wrap(umem);
            alloc = () -> outermost.alloc(SIZE);
            free = block -> outermost.free(block, SIZE);
        }
    }

    /** Returns more blocks than were ever cached, having freed them again. */
    private long[] drain() {
        long[] blocks = LongStream.generate(alloc).limit(held == 0 ? 20 : 2000).toArray();
        Arrays.stream(blocks).forEach(free);
        return blocks;
    }

    private long inUse() {
        return engine.ledger.count(List.of(cache)).getFirst().inUse();
    }
}
