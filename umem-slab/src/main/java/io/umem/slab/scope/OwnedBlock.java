package io.umem.slab.scope;

import io.umem.Block;
import io.umem.Umem;
import io.umem.internal.NativeMemory;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/** A block that remembers what {@code free} needs, and whether it has been called. */
final class OwnedBlock implements Block {
    /** The JDK makes no buffer that is longer than its longest array. */
    private static final long MAX_BUFFER_SIZE = Integer.MAX_VALUE - 8;

    private static final AtomicIntegerFieldUpdater<OwnedBlock> CLOSED =
            AtomicIntegerFieldUpdater.newUpdater(OwnedBlock.class, "closed");

    private final Umem umem;
    private final long address;
    private final long size;
    private volatile int closed;

    /** Allocates here, when this object exists, so that a full Java heap cannot strand the memory. */
    OwnedBlock(Umem umem, long size) {
        this.umem = umem;
        this.size = size;
        this.address = umem.zalloc(size);
        if (address == Umem.NULL && size != 0) {
            throw Scopes.exhausted(umem, size);
        }
    }

    @Override
    public long address() {
        checkOpen();
        return address;
    }

    @Override
    public long size() {
        checkOpen();
        return size;
    }

    @Override
    public MemorySegment segment() {
        checkOpen();
        return NativeMemory.view(address, size);
    }

    @Override
    public ByteBuffer asByteBuffer() {
        MemorySegment segment = segment();
        if (size > MAX_BUFFER_SIZE) {
            throw new UnsupportedOperationException("A block of " + size + " bytes is too large for a ByteBuffer, which"
                    + " holds " + MAX_BUFFER_SIZE + "; use segment().asSlice(offset, length).asByteBuffer()");
        }
        return segment.asByteBuffer();
    }

    @Override
    public void close() {
        if (CLOSED.compareAndSet(this, 0, 1)) {
            umem.free(address, size);
        }
    }

    @Override
    public String toString() {
        return "Block[0x" + Long.toHexString(address) + ", " + size + " bytes" + (closed == 0 ? "]" : ", closed]");
    }

    private void checkOpen() {
        if (closed != 0) {
            throw new IllegalStateException("The block is closed");
        }
    }
}
