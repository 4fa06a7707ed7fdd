package io.umem.slab;

import io.umem.internal.NativeMemory;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** A backend that notes every call, and whose addresses are predictable: each span is at the lowest that fits. */
public final class FakeBackend implements Backend {
    public static final long KIB = 1 << 10;
    public static final long MIB = 1 << 20;

    /** Where imaginary memory starts. */
    public static final long BASE = 1L << 32;

    public record Range(long address, long size) {}

    public final List<Long> requests = new ArrayList<>();
    public final List<Range> purged = new ArrayList<>();
    public final List<Range> forbidden = new ArrayList<>();
    public final NavigableMap<Long, Long> spans = new TreeMap<>();
    public long start = BASE;
    public long capacity = 1L << 44;
    public long minSpan;
    public boolean purges;
    public boolean zeroes = true;
    public int closings;
    public UnaryOperator<MemorySegment> tamper = UnaryOperator.identity();

    /** Whether giving memory back, in any way, throws. */
    public boolean broken;

    private final long pageSize;
    private final boolean lazy;
    private boolean real;

    private static final class Shared {
        static final MemorySegment MEMORY = Arena.global().allocate(32 * MIB, 64 * KIB);
    }

    /** Makes one with no memory behind its addresses, which must not be touched. */
    public FakeBackend(long pageSize, boolean lazy) {
        this.pageSize = pageSize;
        this.lazy = lazy;
        purges = lazy;
    }

    /** Makes a lazy one with no memory behind its addresses. */
    public FakeBackend() {
        this(4 * KIB, true);
    }

    /** Puts memory behind the addresses. One backend at a time may have it. */
    public FakeBackend withMemory() {
        real = true;
        start = Shared.MEMORY.address();
        capacity = Shared.MEMORY.byteSize();
        return this;
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public MemorySegment acquire(long minSize) {
        requests.add(minSize);
        long size = Math.max(minSize, minSpan);
        long address = start;
        for (Map.Entry<Long, Long> span : spans.tailMap(start).entrySet()) {
            if (address + size > span.getKey()) {
                address = span.getKey() + span.getValue();
            }
        }
        if (address + size > start + capacity) {
            return null;
        }
        spans.put(address, size);
        return tamper.apply(wipe(NativeMemory.view(address, size)));
    }

    @Override
    public void release(MemorySegment span) {
        failIfBroken();
        spans.remove(span.address(), span.byteSize());
    }

    @Override
    public boolean purge(MemorySegment pages) {
        failIfBroken();
        if (purges) {
            purged.add(new Range(wipe(pages).address(), pages.byteSize()));
        }
        return purges;
    }

    @Override
    public boolean protect(MemorySegment pages, boolean accessible) {
        Range range = new Range(pages.address(), pages.byteSize());
        return accessible ? forbidden.remove(range) : forbidden.add(range);
    }

    @Override
    public boolean freshPagesAreZero() {
        return zeroes;
    }

    @Override
    public boolean commitsOnTouch() {
        return lazy;
    }

    @Override
    public void close() {
        closings++;
        failIfBroken();
    }

    private MemorySegment wipe(MemorySegment memory) {
        return real ? memory.fill(zeroes ? 0 : (byte) 0x5A) : memory;
    }

    private void failIfBroken() {
        if (broken) {
            throw new IllegalStateException("broken on purpose");
        }
    }
}
