package io.umem.slab.slabs;

import static io.umem.slab.FakeBackend.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.vmem.internal.Segment;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TagStoreTest extends SlabRig {
    @Test
    void tagsStartClearEvenWhenTheyAreReused() {
        Segment tags = tagStore.allocate(100);
        long start = tags.start();
        TagStore.setHeld(start + 99, true);
        assertThat(LongStream.range(0, 100).filter(i -> TagStore.isHeld(start + i)))
                .containsExactly(99L);
        tagStore.free(tags);
        assertThat(tagStore.allocate(100).start()).isEqualTo(start);
        assertThat(TagStore.isHeld(start + 99)).isFalse();
    }

    @Test
    void chunksGrowByHalfAndCountUntilTheyAreTrimmed() {
        Segment big = tagStore.allocate(64 * KIB);
        Segment small = tagStore.allocate(1);
        assertThat(committed()).isEqualTo(96 * KIB);
        tagStore.free(big);
        assertThat(committed()).isEqualTo(96 * KIB);
        tagStore.close();
        assertThat(committed()).isEqualTo(32 * KIB);
        tagStore.free(small);
        assertThat(committed()).isZero();
    }

    @Test
    void nearTheLimitAChunkIsNoLargerThanNeeded() {
        use(backend, 128);
        assertThat(tagStore.allocate(65)).isNotNull();
        assertThat(tagStore.allocate(1)).isNull();
    }

    @Test
    void aSlabComesAndGoesWithItsTags() {
        use(backend, 16 * KIB);
        SlabLayer layer = layer(shape("test", 64, 8, 1, 1, 1));
        layer.giveOne(layer.takeOne());
        tagStore.trim();
        heap.trim(true);
        assertThat(heap.charge(16 * KIB)).isTrue();
        assertThat(layer.takeOne()).isZero();
        assertThat(heap.figures().allocated()).isZero();
    }
}
