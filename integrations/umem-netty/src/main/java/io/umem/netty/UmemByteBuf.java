package io.umem.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.IllegalReferenceCountException;
import io.umem.Umem;
import io.umem.internal.NativeMemory;
import io.umem.internal.Text;
import java.nio.ByteOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A direct buffer that owns one block of exactly its capacity, and moves to another when the capacity changes. */
final class UmemByteBuf extends BulkByteBuf {
    private final Blocks blocks;
    private long address;
    private int capacity;

    UmemByteBuf(Blocks blocks, int initialCapacity, int maxCapacity) {
        super(maxCapacity);
        this.blocks = blocks;
        this.address = allocate(initialCapacity);
        this.capacity = initialCapacity;
    }

    @Override
    long offset(int index, int length) {
        Objects.checkFromIndexSize(index, length, capacity);
        return address + index;
    }

    @Override
    public int capacity() {
        return capacity;
    }

    @Override
    public ByteBuf capacity(int newCapacity) {
        checkNewCapacity(newCapacity);
        if (newCapacity == capacity) {
            return this;
        }
        // Any allocation may run a reclaim callback, which may resize or release this very buffer.
        long block = allocate(newCapacity);
        if (refCnt() == 0) {
            free(block, newCapacity);
            throw new IllegalReferenceCountException(0);
        }
        long oldAddress = address;
        int oldCapacity = capacity;
        address = block;
        capacity = newCapacity;
        trimIndicesToCapacity(newCapacity);
        NativeMemory.copy(oldAddress, address, Math.min(oldCapacity, newCapacity));
        free(oldAddress, oldCapacity);
        return this;
    }

    @Override
    protected void deallocate() {
        long block = address;
        int size = capacity;
        // With Netty's own checks turned off, a late access must still miss the block.
        address = Umem.NULL;
        capacity = 0;
        free(block, size);
    }

    @Override
    public ByteBufAllocator alloc() {
        return blocks.allocator;
    }

    @Override
    @SuppressWarnings("deprecation") // deprecated, but abstract
    public ByteOrder order() {
        return ByteOrder.BIG_ENDIAN;
    }

    @Override
    public @Nullable ByteBuf unwrap() {
        return null;
    }

    @Override
    public boolean isDirect() {
        return true;
    }

    @Override
    public boolean isContiguous() {
        return true;
    }

    @Override
    public boolean hasMemoryAddress() {
        return true;
    }

    @Override
    public long memoryAddress() {
        ensureAccessible();
        return address;
    }

    @Override
    public boolean hasArray() {
        return false;
    }

    @Override
    public byte[] array() {
        throw noArray();
    }

    @Override
    public int arrayOffset() {
        throw noArray();
    }

    private long allocate(int size) {
        long block = blocks.umem.alloc(size);
        if (block == Umem.NULL && size != 0) {
            throw new OutOfMemoryError(Text.refusal(blocks.umem, "a direct buffer of " + size + " bytes"));
        }
        blocks.add(size);
        return block;
    }

    private void free(long block, long size) {
        blocks.add(-size);
        blocks.umem.free(block, size);
    }

    private static UnsupportedOperationException noArray() {
        return new UnsupportedOperationException("A direct buffer has no array");
    }
}
