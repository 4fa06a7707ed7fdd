package io.umem.slab.slabs;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException;
import io.umem.slab.FakeBackend;
import io.umem.slab.heap.Heap;
import io.umem.vmem.Fit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Slab layers over imaginary memory, whose records must add up after each test. */
abstract class SlabRig {
    final List<UmemException> faults = new ArrayList<>();
    final List<SlabLayer> layers = new ArrayList<>();
    FakeBackend backend;
    Heap heap;
    PageMap pageMap;
    TagStore tagStore;
    SlabFactory factory;

    @BeforeEach
    void reset() {
        use(new FakeBackend(), Long.MAX_VALUE);
    }

    @AfterEach
    void theRecordsAddUp() {
        assertThat(heap.verify()).isEmpty();
        layers.forEach(layer -> layer.verify(faults));
        assertThat(faults).isEmpty();
    }

    void use(FakeBackend other, long limit) {
        backend = other;
        heap = new Heap(backend, Fit.FIRST, limit);
        pageMap = new PageMap(heap);
        tagStore = new TagStore(heap);
        factory = new SlabFactory(heap, pageMap, tagStore);
    }

    static BlockShape shape(String name, long size, long alignment, int minPerSlab, int key, int family) {
        return new BlockShape(
                name,
                size,
                alignment,
                minPerSlab,
                key,
                BlockShape.Tags.of(family != 0),
                family != 0 ? TagTable.scramble(-family) : PlainTable.scramble(key));
    }

    SlabLayer layer(long size) {
        return layer(shape("test", size, 8, 1, layers.size() + 1, 0));
    }

    SlabLayer layer(BlockShape shape) {
        layers.add(new SlabLayer(shape, factory, this, faults::add));
        return layers.getLast();
    }

    /** Takes what one call gives. */
    static long[] take(SlabLayer layer, int wanted) {
        long[] out = new long[wanted + 1];
        return Arrays.copyOfRange(out, 1, 1 + layer.take(out, 1, wanted));
    }

    static void give(SlabLayer layer, long... blocks) {
        layer.give(LongStream.concat(LongStream.of(0), Arrays.stream(blocks)).toArray(), 1, blocks.length);
    }

    long committed() {
        return heap.figures().committed();
    }
}
