package io.umem.bench.application;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.SplittableRandom;

/**
 * A client of {@link HttpEcho}, which posts a body and compares what comes back. It has a blocking socket and fixed
 * buffers, so it costs the same whichever allocator the server has.
 */
final class HttpConnection implements Application.Client, Closeable {
    /** Bodies start at different places in this, so that a stale buffer cannot pass for the right one. */
    private static final ByteBuffer NOISE = noise();

    private static final int STARTS = 4096;

    private final SocketChannel socket;
    private final int[] sizes;
    private final ByteBuffer head = ByteBuffer.allocateDirect(256);
    private final ByteBuffer received = ByteBuffer.allocateDirect(64 << 10).limit(0);

    HttpConnection(SocketAddress server, int[] sizes) throws IOException {
        this.socket = SocketChannel.open(server).setOption(StandardSocketOptions.TCP_NODELAY, true);
        this.sizes = sizes;
    }

    private static ByteBuffer noise() {
        byte[] bytes = new byte[HttpEcho.LARGEST_BODY + STARTS];
        new SplittableRandom(1).nextBytes(bytes);
        return ByteBuffer.allocateDirect(bytes.length).put(0, bytes);
    }

    @Override
    public void request(int number) throws IOException {
        int size = sizes[number % sizes.length];
        ByteBuffer body = NOISE.slice(number % STARTS, size);
        ByteBuffer[] request = {head("POST / HTTP/1.1\r\nhost: localhost", size), body};
        while (body.hasRemaining()) {
            socket.write(request);
        }
        expect(head("HTTP/1.1 200 OK", size));
        expect(body.rewind());
    }

    private ByteBuffer head(String start, int size) {
        return head.clear()
                .put((start + "\r\ncontent-length: " + size + "\r\n\r\n").getBytes(US_ASCII))
                .flip();
    }

    /** Reads as many bytes as {@code wanted} has, and requires them to be the same. */
    private void expect(ByteBuffer wanted) throws IOException {
        while (wanted.hasRemaining()) {
            if (!received.hasRemaining()) {
                if (socket.read(received.clear()) < 0) {
                    throw new EOFException("the server hung up");
                }
                received.flip();
            }
            int length = Math.min(wanted.remaining(), received.remaining());
            if (!received.slice(received.position(), length).equals(wanted.slice(wanted.position(), length))) {
                throw new IOException("the server's answer is not the echo of the request");
            }
            received.position(received.position() + length);
            wanted.position(wanted.position() + length);
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
