package io.umem.netty;

import io.netty.buffer.UnpooledHeapByteBuf;

/** Netty's plain heap buffer, counted in the metric. */
final class CountedHeapByteBuf extends UnpooledHeapByteBuf {
    CountedHeapByteBuf(UmemByteBufAllocator allocator, int initialCapacity, int maxCapacity) {
        super(allocator, initialCapacity, maxCapacity);
    }

    @Override
    protected byte[] allocateArray(int capacity) {
        byte[] array = new byte[capacity];
        usage().addHeap(capacity);
        return array;
    }

    @Override
    protected void freeArray(byte[] array) {
        usage().addHeap(-array.length);
    }

    /** Not a field, because the superclass's constructor allocates. */
    private AllocatorMetric usage() {
        return ((UmemByteBufAllocator) alloc()).usage();
    }
}
