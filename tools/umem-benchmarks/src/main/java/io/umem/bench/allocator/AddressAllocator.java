package io.umem.bench.allocator;

/** An allocator that deals in addresses. */
public interface AddressAllocator extends Allocator {
    @Override
    AddressSlots slots(int count);

    @Override
    AddressSlots mallocSlots(int count);
}
