package io.umem.netty;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocatorMetric;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.umem.Umem;
import java.util.Objects;

/**
 * Gives Netty direct buffers from a {@link Umem}. Any thread may allocate, and any thread may release.
 *
 * {@snippet :
 * bootstrap.childOption(ChannelOption.ALLOCATOR, new UmemByteBufAllocator(Umem.global()));
 * }
 *
 * <p>Buffers are direct unless a heap buffer is asked for by name; those are plain arrays. A new buffer's contents are
 * unspecified. When there is no memory, allocating or resizing a buffer throws {@link OutOfMemoryError} and leaves the
 * buffer as it was. Netty's leak detector tracks these buffers as it does its own.
 */
public final class UmemByteBufAllocator extends AbstractByteBufAllocator implements ByteBufAllocatorMetricProvider {
    private final Blocks blocks;
    private final AllocatorMetric usage;

    /** Makes an allocator on {@code umem}, which stays the caller's to close. */
    public UmemByteBufAllocator(Umem umem) {
        super(true);
        this.blocks = new Blocks(Objects.requireNonNull(umem, "umem"), this);
        this.usage = new AllocatorMetric(blocks, new ThreadSum());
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
        return toLeakAwareBuffer(new UmemByteBuf(blocks, initialCapacity, maxCapacity));
    }

    @Override
    protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
        return toLeakAwareBuffer(new CountedHeapByteBuf(this, initialCapacity, maxCapacity));
    }

    AllocatorMetric usage() {
        return usage;
    }
}
