package io.umem.slab.heap;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.FakeBackend;
import io.umem.slab.Rig;
import io.umem.vmem.internal.Segment;
import org.junit.jupiter.api.AfterEach;

/** A heap over a fake backend, whose records must add up after each test. */
abstract class HeapRig extends Rig {
    Heap heap = new Heap(backend, settings());

    @AfterEach
    void theRecordsAddUp() {
        assertThat(heap.verify()).isEmpty();
    }

    void use(FakeBackend other, long maxMemory) {
        backend = other;
        limit = maxMemory;
        heap = new Heap(other, settings());
    }

    Segment allocate(long size) {
        return heap.allocate(size, 1);
    }

    Segment allocateCommitted(long size) {
        Segment segment = allocate(size);
        assertThat(heap.commit(segment, segment.start(), segment.start() + size))
                .isTrue();
        return segment;
    }

    /** Frees a segment as the engine does. */
    void free(Segment segment) {
        heap.free(segment, 0, 0);
        heap.trimmer().trimIfDue();
    }

    void trim(boolean all) {
        heap.trimmer().trim(all, heap.figures().allocated(), () -> {});
    }

    long committed() {
        return heap.figures().committed();
    }
}
