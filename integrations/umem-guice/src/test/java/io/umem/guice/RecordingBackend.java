package io.umem.guice;

import com.google.inject.Inject;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The provider of {@code backend=recording}, which tells an injected {@link Counts} what happens to its backends. */
final class RecordingBackend implements BackendProvider {
    static final class Counts {
        int opened;
        int closed;
    }

    private final Counts counts;

    @Inject
    RecordingBackend(Counts counts) {
        this.counts = counts;
    }

    @Override
    public String name() {
        return "recording";
    }

    @Override
    public Backend open(UmemOptions options) {
        counts.opened++;
        Arena arena = Arena.ofAuto();
        return new Backend() {
            @Override
            public long pageSize() {
                return 4096;
            }

            @Override
            public MemorySegment acquire(long minSize) {
                return arena.allocate(minSize, pageSize());
            }

            @Override
            public void release(MemorySegment span) {}

            @Override
            public void close() {
                counts.closed++;
            }
        };
    }
}
