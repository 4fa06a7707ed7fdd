package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.NativeMemory;
import io.umem.vmem.internal.Segment;
import org.junit.jupiter.api.Test;

class StateBytesTest extends HeapRig {
    private StateBytes memory = new StateBytes(heap);

    @Test
    void theyStartAsZerosEvenWhenTheyAreReused() {
        Segment records = memory.allocate(100);
        long start = records.start();
        NativeMemory.fill(start, 100, (byte) 1);
        memory.free(records);
        assertThat(memory.allocate(100).start()).isEqualTo(start);
        assertThat(NativeMemory.view(start, 100).toArray(JAVA_BYTE)).containsOnly(0);
        assertThat(backend.requests).as("they lie apart from the heap").isEmpty();
    }

    @Test
    void chunksGrowByHalfAndCountUntilTheyAreTrimmed() {
        Segment big = memory.allocate(64 * KIB);
        Segment small = memory.allocate(1);
        assertThat(committed()).isEqualTo(96 * KIB);
        memory.free(big);
        assertThat(committed()).isEqualTo(96 * KIB);
        memory.close();
        assertThat(committed()).isEqualTo(32 * KIB);
        memory.free(small);
        assertThat(committed()).isZero();
    }

    @Test
    void nearTheLimitAChunkIsNoLargerThanNeeded() {
        use(backend, 128);
        memory = new StateBytes(heap);
        assertThat(memory.allocate(65)).isNotNull();
        assertThat(memory.allocate(1)).isNull();
    }
}
