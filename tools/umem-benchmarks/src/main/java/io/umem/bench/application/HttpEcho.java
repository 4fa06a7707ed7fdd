package io.umem.bench.application;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * A Netty HTTP server on loopback, which gathers each request's body and answers with a copy of it. Of 1,000 bodies, 900
 * have 200 B to 16 KiB, 90 have up to 256 KiB, and 10 have up to 4 MiB.
 */
final class HttpEcho implements Application {
    static final int LARGEST_BODY = 4 << 20;

    private static final int EVENT_LOOPS = 2;
    private static final int CONNECTIONS = 8;

    private final EventLoopGroup loops = new MultiThreadIoEventLoopGroup(
            EVENT_LOOPS, new DefaultThreadFactory("server", true), NioIoHandler.newFactory());
    private final List<HttpConnection> connections = new ArrayList<>();
    private final int shrink;

    HttpEcho(ByteBufAllocator allocator, int shrink) throws IOException {
        this.shrink = shrink;
        Channel server = new ServerBootstrap()
                .group(loops)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.ALLOCATOR, allocator)
                .childOption(ChannelOption.ALLOCATOR, allocator)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        channel.pipeline()
                                .addLast(new HttpServerCodec(), new HttpObjectAggregator(LARGEST_BODY), new Echo());
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), 0)
                .syncUninterruptibly()
                .channel();
        for (int i = 0; i < CONNECTIONS; i++) {
            connections.add(new HttpConnection(server.localAddress(), Spread.shuffled(bodySizes(), i)));
        }
    }

    private static IntStream bodySizes() {
        return IntStream.concat(
                Spread.of(900, 200, 16 << 10),
                IntStream.concat(Spread.of(90, 16 << 10, 256 << 10), Spread.of(10, 256 << 10, LARGEST_BODY)));
    }

    @Override
    public List<HttpConnection> clients() {
        return connections;
    }

    @Override
    public int warmupRequests() {
        return Math.ceilDiv(16_000, shrink);
    }

    @Override
    public int timedRequests() {
        return Math.ceilDiv(32_000, shrink);
    }

    @Override
    public void close() throws IOException {
        for (HttpConnection connection : connections) {
            connection.close();
        }
        loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }

    private static final class Echo extends SimpleChannelInboundHandler<FullHttpRequest> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
            int length = request.content().readableBytes();
            ByteBuf body = context.alloc().directBuffer(length).writeBytes(request.content());
            FullHttpResponse response = new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body);
            HttpUtil.setContentLength(response, length);
            var _ = context.writeAndFlush(response).addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
        }

        /** Hangs up, so that the client fails instead of waiting. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.fireExceptionCaught(cause);
            var _ = context.close();
        }
    }
}
