package io.umem.netty;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocatorMetric;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Gives Netty direct buffers from a {@link Umem}. Any thread may allocate, and any thread may release.
 *
 * {@snippet :
 * bootstrap.childOption(ChannelOption.ALLOCATOR, new UmemByteBufAllocator(Umem.global()));
 * }
 *
 * <p>Buffers are direct unless a heap buffer is asked for by name; those are plain arrays. A new buffer's contents are
 * unspecified. When there is no memory, allocating or growing a buffer throws {@link OutOfMemoryError} and leaves the
 * buffer as it was. Netty's leak detector tracks these buffers as it does its own.
 */
public final class UmemByteBufAllocator extends AbstractByteBufAllocator implements ByteBufAllocatorMetricProvider {
    /** Where {@link #addressSpace} starts, since umem makes no view at address 0. */
    static final long FIRST_ADDRESS = 1;

    private final Blocks blocks;
    private final MemorySegment addressSpace;
    private final Usage usage = new Usage();

    /** Makes an allocator on {@code umem}, which stays the caller's to close. */
    public UmemByteBufAllocator(Umem umem) {
        super(true);
        this.blocks = new Blocks(Objects.requireNonNull(umem, "umem"));
        this.addressSpace = umem.segment(FIRST_ADDRESS, Long.MAX_VALUE - FIRST_ADDRESS);
    }

    /** Returns true: direct buffers are cheap here, so transports should not avoid them. */
    @Override
    public boolean isDirectBufferPooled() {
        return true;
    }

    /**
     * Returns a live view of the total capacity of this allocator's unreleased buffers. For the memory behind them, see
     * {@link Umem#stats()}.
     */
    @Override
    public ByteBufAllocatorMetric metric() {
        return usage;
    }

    @Override
    protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
        return toLeakAwareBuffer(new UmemByteBuf(this, initialCapacity, maxCapacity));
    }

    @Override
    protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
        return toLeakAwareBuffer(new CountedHeapByteBuf(this, initialCapacity, maxCapacity));
    }

    Blocks blocks() {
        return blocks;
    }

    MemorySegment addressSpace() {
        return addressSpace;
    }

    Usage usage() {
        return usage;
    }
}
