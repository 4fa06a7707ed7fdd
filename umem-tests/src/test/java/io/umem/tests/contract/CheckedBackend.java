package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.pageSize;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Stands before a real backend, perhaps with larger pages, and rejects every call that the SPI does not allow. */
public class CheckedBackend implements Backend {
    private final Backend real;
    private final long pageSize;
    private final NavigableMap<Long, Guarded> spans = new TreeMap<>();
    private final AtomicBoolean inCall = new AtomicBoolean();

    /** Kept as well as thrown, since the allocator only logs what most calls throw. */
    private final Queue<String> rejections = new ConcurrentLinkedQueue<>();

    private volatile boolean closed;
    private final AtomicLong purgedBytes = new AtomicLong();

    private record Guarded(MemorySegment given, MemorySegment whole) {}

    public CheckedBackend(Backend real) {
        this(real, real.pageSize());
    }

    public CheckedBackend(Backend real, long pageSize) {
        this.real = real;
        this.pageSize = Math.max(pageSize, real.pageSize());
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public MemorySegment acquire(long minSize) {
        return alone(() -> {
            require(minSize > 0 && minSize % pageSize == 0, "acquire of " + minSize + " bytes");
            MemorySegment whole = real.acquire(minSize + pageSize - real.pageSize());
            if (whole == null) {
                return null;
            }
            MemorySegment given = whole.asSlice(-whole.address() & (pageSize - 1), minSize);
            spans.put(given.address(), new Guarded(given, whole));
            return given;
        });
    }

    @Override
    public void release(MemorySegment span) {
        alone(() -> {
            require(spanAround(span).given().byteSize() == span.byteSize(), "release of part of a span");
            real.release(spans.remove(span.address()).whole());
            return null;
        });
    }

    @Override
    public boolean purge(MemorySegment pages) {
        return alone(() -> {
            spanAround(pages);
            boolean purged = real.purge(pages);
            purgedBytes.addAndGet(purged ? pages.byteSize() : 0);
            return purged;
        });
    }

    @Override
    public boolean reuse(MemorySegment pages) {
        return alone(() -> {
            spanAround(pages);
            return real.reuse(pages);
        });
    }

    @Override
    public boolean protect(MemorySegment pages, boolean accessible) {
        return alone(() -> {
            spanAround(pages);
            return real.protect(pages, accessible);
        });
    }

    @Override
    public boolean freshPagesAreZero() {
        return real.freshPagesAreZero();
    }

    @Override
    public boolean commitsOnTouch() {
        return real.commitsOnTouch();
    }

    @Override
    public void close() {
        alone(() -> {
            require(spans.isEmpty(), "close with " + spans.size() + " spans out");
            closed = true;
            real.close();
            return null;
        });
    }

    public boolean isClosed() {
        return closed;
    }

    public long purgedBytes() {
        return purgedBytes.get();
    }

    /** Checks that no call was rejected, and that the backend was closed with every span back. */
    public void assertFinished() {
        assertThat(rejections).as("rejected calls").isEmpty();
        assertThat(closed).as("the backend is closed").isTrue();
    }

    private Guarded spanAround(MemorySegment pages) {
        Map.Entry<Long, Guarded> below = spans.floorEntry(pages.address());
        require(
                pages.byteSize() > 0 && (pages.address() | pages.byteSize()) % pageSize == 0,
                "not whole pages: " + pages);
        require(
                below != null
                        && pages.address() + pages.byteSize()
                                <= below.getKey() + below.getValue().given().byteSize(),
                "not within a span: " + pages);
        return below.getValue();
    }

    private <T> T alone(Supplier<T> call) {
        require(!inCall.getAndSet(true), "two calls at once");
        try {
            require(!closed, "a call after close");
            return call.get();
        } finally {
            inCall.set(false);
        }
    }

    private void require(boolean allowed, String otherwise) {
        if (!allowed) {
            rejections.add(otherwise);
            throw new IllegalArgumentException(otherwise);
        }
    }
}
