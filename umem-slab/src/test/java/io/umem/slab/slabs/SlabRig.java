package io.umem.slab.slabs;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException;
import io.umem.slab.FakeBackend;
import io.umem.slab.Rig;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.StateBytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Slab layers and large blocks over imaginary memory, whose records must add up after each test. */
public abstract class SlabRig extends Rig {
    protected Heap heap;
    protected PageMap pageMap;
    protected LargeBlocks large;

    final List<UmemException> faults = new ArrayList<>();
    final List<SlabLayer> layers = new ArrayList<>();
    StateBytes stateBytes;
    SlabFactory factory;

    @BeforeEach
    protected final void makeAHeap() {
        use(backend, limit);
    }

    @AfterEach
    protected final void theRecordsAddUp() {
        List<String> problems = new ArrayList<>(heap.verify());
        large.verify(problems);
        assertThat(problems).isEmpty();
        layers.forEach(layer -> layer.verify(faults));
        assertThat(faults).isEmpty();
    }

    protected final void use(FakeBackend other, long maxMemory) {
        backend = other;
        limit = maxMemory;
        heap = new Heap(backend, settings());
        pageMap = new PageMap(heap);
        large = new LargeBlocks(heap, pageMap, "large");
        stateBytes = new StateBytes(heap);
        factory = new SlabFactory(heap, pageMap, stateBytes);
    }

    protected static BlockShape shape(long size, long alignment, int minPerSlab, int key, boolean exact) {
        return new BlockShape("test", size, alignment, minPerSlab, (char) key, exact, null);
    }

    protected final SlabLayer layer(BlockShape shape) {
        layers.add(new SlabLayer(shape, factory, this, faults::add));
        return layers.getLast();
    }

    SlabLayer layer(long size) {
        return layer(shape(size, 8, 1, layers.size() + 1, false));
    }

    /** Takes what one call gives, in the order in which a bin would hand it out. */
    static long[] take(SlabLayer layer, int wanted) {
        long[] out = new long[wanted];
        int count = layer.take(out, 0, wanted);
        return LongStream.range(0, count).map(i -> out[count - 1 - (int) i]).toArray();
    }

    static void give(SlabLayer layer, long... blocks) {
        layer.give(LongStream.concat(LongStream.of(0), Arrays.stream(blocks)).toArray(), 1, 1 + blocks.length);
    }

    static boolean startsBlock(Tenant tenant, long address) {
        return tenant.has(tenant.indexAt(address));
    }

    void trim(boolean all) {
        large.giveUpRoom();
        heap.trimmer().trim(all, heap.figures().allocated(), () -> {});
    }

    long committed() {
        return heap.figures().committed();
    }
}
