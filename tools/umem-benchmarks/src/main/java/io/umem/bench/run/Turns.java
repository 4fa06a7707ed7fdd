package io.umem.bench.run;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;

/**
 * Lets the processes of several jobs be alive together while only one works. A job has the turn from its start to its
 * end, but a fork may give it up between iterations and queues for it again. So the jobs are measured within
 * milliseconds of each other, and a slow spell of the machine falls on all of them alike.
 */
public final class Turns {
    /** The system property that tells a fork where to ask for its turn. */
    static final String SOCKET = "umem.bench.turns";

    private final Semaphore turn = new Semaphore(1, true);

    void take() {
        turn.acquireUninterruptibly();
    }

    void give() {
        turn.release();
    }

    /** Opens a socket for one fork of a job that has the turn. The job has it again once that is closed. */
    Line open() throws IOException {
        return new Line(Files.createTempDirectory("umem-bench").resolve("turns"));
    }

    /** One fork's place in the queue. It sends a byte to give up its turn, and gets one back with the next. */
    final class Line implements AutoCloseable {
        private final Path path;
        private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        private final Thread usher;

        private Line(Path path) throws IOException {
            this.path = path;
            server.bind(UnixDomainSocketAddress.of(path));
            usher = Thread.ofPlatform().daemon().start(this::serve);
        }

        Path path() {
            return path;
        }

        /** Returns the flag that tells a JVM to queue here. */
        String flag() {
            return "-D" + SOCKET + "=" + path;
        }

        /** The fork must have ended. */
        @Override
        public void close() throws IOException {
            server.close();
            try {
                usher.join();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            Files.delete(path);
            Files.delete(path.getParent());
        }

        private void serve() {
            try (SocketChannel fork = server.accept()) {
                for (ByteBuffer signal = ByteBuffer.allocate(1); fork.read(signal.clear()) > 0; ) {
                    give();
                    take();
                    fork.write(signal.flip());
                }
            } catch (IOException e) {
                // The fork died or never came, which its job reports.
            }
        }
    }
}
