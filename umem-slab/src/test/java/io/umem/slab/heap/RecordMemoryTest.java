package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.NativeMemory;
import io.umem.vmem.internal.Segment;
import org.junit.jupiter.api.Test;

class RecordMemoryTest extends HeapRig {
    private RecordMemory memory = new RecordMemory(heap);

    @Test
    void recordsStartWithTheirValueEvenWhenTheyAreReused() {
        Segment records = memory.allocate(100, (byte) -1);
        long start = records.start();
        assertThat(NativeMemory.view(start, 100).toArray(JAVA_BYTE)).containsOnly(-1);
        memory.free(records);
        assertThat(memory.allocate(100, (byte) 0).start()).isEqualTo(start);
        assertThat(NativeMemory.view(start, 100).toArray(JAVA_BYTE)).containsOnly(0);
        assertThat(backend.requests).as("they lie apart from the heap").isEmpty();
    }

    @Test
    void chunksGrowByHalfAndCountUntilTheyAreTrimmed() {
        Segment big = memory.allocate(64 * KIB, (byte) 0);
        Segment small = memory.allocate(1, (byte) 0);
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
        memory = new RecordMemory(heap);
        assertThat(memory.allocate(65, (byte) 0)).isNotNull();
        assertThat(memory.allocate(1, (byte) 0)).isNull();
    }
}
