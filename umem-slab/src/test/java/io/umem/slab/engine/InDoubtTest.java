package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;
import io.umem.slab.Worker;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each hit path, on the first operation after another thread has paused its bin, and perhaps taken the blocks. */
class InDoubtTest extends EngineRig {
    private static final long SIZE = 64;

    private LongSupplier alloc;
    private LongConsumer free;
    private long held;
    private Cache cache;

    static Stream<Arguments> cases() {
        return Stream.of("default", "lite", "sample", "object", "malloc")
                .flatMap(path -> Stream.of(Arguments.of(path, false), Arguments.of(path, true)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void anAllocationHandsOutOneBlock(String path, boolean evicted) {
        prepare(path, evicted);
        long block = alloc.getAsLong();

        assertThat(Statistics.inUse(engine, cache)).isEqualTo(2);
        assertThat(drain()).doesNotContain(block, held).doesNotHaveDuplicates();
        free.accept(block);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aFreeTakesBackOneBlock(String path, boolean evicted) {
        prepare(path, evicted);
        free.accept(held);

        assertThat(Statistics.inUse(engine, cache)).isZero();
        assertThat(drain()).contains(held).doesNotHaveDuplicates();
    }

    private void prepare(String path, boolean evicted) {
        sample = path.equals("sample") ? 1L << 60 : 0;
        start(path);
        choose(path);
        umem.free(umem.alloc(1024), 1024); // a second bin, so that the thread keeps its slot
        var _ = drain();
        held = alloc.getAsLong();
        free.accept(alloc.getAsLong());
        cache = (Cache) engine.pageMap.find(held).layer().cache();
        Worker.once(() -> {
            if (evicted) {
                engine.ledger.evictBins(cache);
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
            alloc = () -> umem.alloc(SIZE);
            free = block -> umem.free(block, SIZE);
        }
    }

    /** Returns more blocks than were ever cached, having freed them again. */
    private long[] drain() {
        long[] blocks = LongStream.generate(alloc).limit(held == 0 ? 20 : 2000).toArray();
        Arrays.stream(blocks).forEach(free);
        return blocks;
    }
}
