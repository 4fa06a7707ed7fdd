package io.umem.netty;

import io.netty.buffer.ByteBufAllocatorMetric;

/** The bytes in one allocator's buffers. Its {@code Umem} cannot tell, since it may have other clients. */
final class AllocatorMetric implements ByteBufAllocatorMetric {
    private final ThreadSum direct;
    private final ThreadSum heap;

    AllocatorMetric(ThreadSum direct, ThreadSum heap) {
        this.direct = direct;
        this.heap = heap;
    }

    void addHeap(long bytes) {
        heap.add(bytes);
    }

    @Override
    public long usedDirectMemory() {
        return direct.sum();
    }

    @Override
    public long usedHeapMemory() {
        return heap.sum();
    }

    @Override
    public String toString() {
        return "usedDirectMemory: " + usedDirectMemory() + "; usedHeapMemory: " + usedHeapMemory();
    }
}
