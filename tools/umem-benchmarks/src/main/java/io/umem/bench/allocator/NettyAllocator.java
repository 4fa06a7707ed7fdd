package io.umem.bench.allocator;

import io.netty.buffer.AdaptiveByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.umem.Umem;
import io.umem.netty.UmemByteBufAllocator;
import java.util.concurrent.ThreadFactory;
import org.openjdk.jmh.annotations.CompilerControl;

/** A Netty allocator of direct buffers, with leak detection off. */
final class NettyAllocator implements Allocator {
    static {
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    }

    private final ByteBufAllocator allocator;

    private NettyAllocator(ByteBufAllocator allocator) {
        this.allocator = allocator;
    }

    static Allocator pooled() {
        return new NettyAllocator(forChannels(Contender.NETTY_POOLED));
    }

    /** The second argument gives the threads of {@link #threads()} magazines of their own, as event loops have. */
    static Allocator adaptive() {
        return new NettyAllocator(new AdaptiveByteBufAllocator(true, true));
    }

    static Allocator umem() {
        return new NettyAllocator(forChannels(Contender.UMEM));
    }

    static ByteBufAllocator forChannels(Contender contender) {
        return switch (contender) {
            case UMEM, UMEM_NETTY -> new UmemByteBufAllocator(UmemAddresses.settled(Umem.builder()));
            case NETTY_POOLED -> new PooledByteBufAllocator(true);
            case NETTY_ADAPTIVE -> new AdaptiveByteBufAllocator();
            default -> throw new IllegalArgumentException(contender.label() + " has no buffers for Netty");
        };
    }

    @Override
    public Slots slots(int count) {
        return new BufferSlots(allocator, count);
    }

    @Override
    public ThreadFactory threads() {
        return new DefaultThreadFactory("netty", true);
    }

    @CompilerControl(CompilerControl.Mode.INLINE)
    static final class BufferSlots extends ObjectSlots<ByteBuf> {
        private final ByteBufAllocator allocator;

        BufferSlots(ByteBufAllocator allocator, int count) {
            super(count);
            this.allocator = allocator;
        }

        @Override
        ByteBuf acquire(int size) {
            return allocator.directBuffer(size).setByte(0, 1);
        }

        @Override
        void release(ByteBuf buffer) {
            buffer.release();
        }

        @Override
        ByteBuf reacquire(ByteBuf buffer, int size) {
            return buffer.capacity(size).setByte(0, 1);
        }
    }
}
