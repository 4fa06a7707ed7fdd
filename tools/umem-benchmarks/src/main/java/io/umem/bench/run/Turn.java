package io.umem.bench.run;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** A fork's side of {@link Turns}. */
public final class Turn {
    /** Null in a JVM that was not told where to queue, whose turn never ends. */
    private final @Nullable String socket = System.getProperty(Turns.SOCKET);

    private @Nullable SocketChannel line;

    /** Lets each of the forks that are waiting have a turn, and returns when it is this one's again. */
    public void pass() {
        if (socket == null) {
            return;
        }
        try {
            if (line == null) {
                line = SocketChannel.open(UnixDomainSocketAddress.of(socket));
            }
            line.write(ByteBuffer.allocate(1));
            line.read(ByteBuffer.allocate(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
