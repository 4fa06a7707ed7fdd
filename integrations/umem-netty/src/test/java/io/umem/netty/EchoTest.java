package io.umem.netty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A real server and client on loopback, both on our allocator. */
@Timeout(120)
class EchoTest extends NettyFixture {
    private static final int TOTAL = 100 << 20;

    /** The stream repeats these bytes. Their count is prime, so no buffer size hides a misplaced piece. */
    private static final byte[] PATTERN = new byte[1_000_003];

    static {
        new Random(1).nextBytes(PATTERN);
    }

    private final CompletableFuture<Integer> intact = new CompletableFuture<>();

    @Test
    void overNio() throws Exception {
        echo(NioIoHandler.newFactory(), NioServerSocketChannel.class, NioSocketChannel.class);
    }

    @Test
    void overEpollWhichUsesAddresses() throws Exception {
        assumeTrue(Epoll.isAvailable(), "the epoll transport is tested on Linux on x86-64");
        echo(EpollIoHandler.newFactory(), EpollServerSocketChannel.class, EpollSocketChannel.class);
    }

    private void echo(IoHandlerFactory io, Class<? extends ServerChannel> listener, Class<? extends Channel> socket)
            throws Exception {
        EventLoopGroup loops = new MultiThreadIoEventLoopGroup(2, io);
        try {
            Channel server = new ServerBootstrap()
                    .group(loops)
                    .channel(listener)
                    .childOption(ChannelOption.ALLOCATOR, allocator)
                    .childHandler(new Echoer())
                    .bind(InetAddress.getLoopbackAddress(), 0)
                    .sync()
                    .channel();
            Channel client = new Bootstrap()
                    .group(loops)
                    .channel(socket)
                    .option(ChannelOption.ALLOCATOR, allocator)
                    .handler(new Check())
                    .connect(server.localAddress())
                    .sync()
                    .channel();
            Random sizes = new Random(2);
            for (int sent = 0; sent < TOTAL; ) {
                int at = sent % PATTERN.length;
                int size = Math.min(1 + sizes.nextInt(300_000), Math.min(PATTERN.length - at, TOTAL - sent));
                client.writeAndFlush(grownPiecemeal(at, size)).sync();
                sent += size;
            }
            assertThat(intact.get()).isEqualTo(TOTAL);
        } finally {
            loops.shutdownGracefully(0, 10, TimeUnit.SECONDS).sync();
        }
    }

    private ByteBuf grownPiecemeal(int at, int size) {
        ByteBuf buffer = allocator.buffer(16);
        for (int done = 0; done < size; done += 20_000) {
            buffer.writeBytes(PATTERN, at + done, Math.min(20_000, size - done));
        }
        return buffer;
    }

    private abstract class Handler extends SimpleChannelInboundHandler<ByteBuf> {
        @Override
        public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            intact.completeExceptionally(cause);
        }
    }

    /** Sends each buffer back as a composite of two slices. */
    @ChannelHandler.Sharable
    private final class Echoer extends Handler {
        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // a void promise reports to exceptionCaught
        protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
            assertThat(in.alloc()).isSameAs(allocator);
            ByteBuf head = in.readRetainedSlice(in.readableBytes() / 3);
            context.writeAndFlush(
                    context.alloc().compositeBuffer().addComponents(true, head, in.retainedSlice()),
                    context.voidPromise());
        }
    }

    private final class Check extends Handler {
        private int received;

        @Override
        protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
            while (in.isReadable()) {
                int at = received % PATTERN.length;
                byte[] bytes = new byte[Math.min(in.readableBytes(), PATTERN.length - at)];
                in.readBytes(bytes);
                if (!Arrays.equals(bytes, 0, bytes.length, PATTERN, at, at + bytes.length)) {
                    intact.complete(received);
                }
                received += bytes.length;
            }
            if (received >= TOTAL) {
                intact.complete(received);
            }
        }
    }
}
