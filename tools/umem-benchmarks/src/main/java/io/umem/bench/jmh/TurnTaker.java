package io.umem.bench.jmh;

import io.umem.bench.run.Turns;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * Waits for this fork's {@linkplain Turns turn} before each iteration; a profiler is JMH's hook for that. Those of the
 * warm-up take turns too, or an allocator would be idle for long enough to give its memory back.
 */
public final class TurnTaker implements InternalProfiler {
    private @Nullable SocketChannel line;

    @Override
    public String getDescription() {
        return "Takes turns with other forks";
    }

    @Override
    public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
        try {
            if (line == null) {
                line = SocketChannel.open(UnixDomainSocketAddress.of(System.getProperty(Turns.SOCKET)));
            }
            line.write(ByteBuffer.allocate(1));
            line.read(ByteBuffer.allocate(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public List<ScalarResult> afterIteration(
            BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
        return List.of();
    }
}
