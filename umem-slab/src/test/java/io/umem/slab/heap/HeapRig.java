package io.umem.slab.heap;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.FakeBackend;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import org.junit.jupiter.api.AfterEach;

/** A heap over a fake backend, whose records must add up after each test. */
abstract class HeapRig {
    FakeBackend backend = new FakeBackend();
    Heap heap = new Heap(backend, Fit.FIRST, Long.MAX_VALUE);

    @AfterEach
    void theRecordsAddUp() {
        assertThat(heap.verify()).isEmpty();
    }

    void use(FakeBackend other, long limit) {
        backend = other;
        heap = new Heap(other, Fit.FIRST, limit);
    }

    Segment allocate(long size) {
        return heap.allocate(size, 1, this);
    }

    Segment allocateCommitted(long size) {
        Segment segment = allocate(size);
        assertThat(heap.commit(segment, segment.start(), segment.start() + size))
                .isTrue();
        return segment;
    }

    long committed() {
        return heap.figures().committed();
    }
}
