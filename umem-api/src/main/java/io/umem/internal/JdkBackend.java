package io.umem.internal;

import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The last resort, which works wherever the JDK does: a shared arena for each span. */
final class JdkBackend implements Backend {
    private final long pageSize;
    private final SpanLedger spans = new SpanLedger();
    private final Map<Long, Arena> arenas = new HashMap<>();

    JdkBackend(long pageSize) {
        this.pageSize = pageSize;
    }

    @Override
    public String name() {
        return "jdk";
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    @SuppressWarnings("MustBeClosedChecker") // release closes it
    public @Nullable MemorySegment acquire(long minSize) {
        if (!Pages.canServe(minSize)) {
            return null;
        }
        Arena arena = Arena.ofShared();
        try {
            MemorySegment span =
                    arena.allocate(Pages.roundUp(minSize, pageSize), Math.max(pageSize, Pages.SPAN_ALIGNMENT));
            arenas.put(span.address(), arena);
            spans.add(span);
            return span;
        } catch (OutOfMemoryError refused) {
            arena.close();
            return null;
        }
    }

    @Override
    public void release(MemorySegment span) {
        spans.remove(span);
        Arena arena = arenas.remove(span.address());
        if (arena != null) {
            arena.close();
        }
    }
}
