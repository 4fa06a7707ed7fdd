package io.umem.slab;

import io.umem.internal.BulkPurge;
import io.umem.internal.NativeMemory;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A backend that notes every call, and whose addresses are predictable: each span is at the lowest that fits. */
public final class FakeBackend implements Backend, BulkPurge {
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

    public final List<Range> populated = new ArrayList<>();
    public final List<Range> reused = new ArrayList<>();
    public boolean reuses = true;
    public int refusedReuses;

    /** The size of a huge page, or 0; and the ranges in which they are wanted. */
    public long hugePage;

    public final Set<Range> huge = new HashSet<>();
    public boolean takesAdvice = true;
    public int advice;

    /** How many more calls may move pages. */
    public int moves;

    public boolean threadSafe;

    /** How many ranges it purges in one call before it gives up, and how many each such call has asked for. */
    public int rangesPerCall;

    public final List<Integer> bulkCalls = new ArrayList<>();

    /** Runs at the start of each call that acquires, purges, moves or releases. */
    public Runnable onSlowCall = () -> {};

    /** The pages that have been touched, counted from {@link #start}. */
    private final BitSet resident = new BitSet();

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

    /** Notes that a program has written to each page of a range. */
    public void touch(long from, long to) {
        resident.set(page(from), page(to + pageSize - 1));
    }

    /** Returns the most that a kernel could have resident: it fills up each wanted huge page that is partly there. */
    public long residentBytes() {
        for (Range range : huge) {
            for (long at = range.address(); at < range.address() + range.size(); at += hugePage) {
                int first = resident.nextSetBit(page(at));
                if (first >= 0 && first < page(at + hugePage)) {
                    touch(at, at + hugePage);
                }
            }
        }
        return resident.cardinality() * pageSize;
    }

    @Override
    public long pageSize() {
        return pageSize;
    }

    @Override
    public MemorySegment acquire(long minSize) {
        onSlowCall.run();
        requests.add(minSize);
        long size = Math.max(minSize, minSpan);
        long address = start;
        for (Map.Entry<Long, Long> span : spans.entrySet()) {
            if (address + size > span.getKey()) {
                address = Math.max(address, span.getKey() + span.getValue());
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
        onSlowCall.run();
        failIfBroken();
        spans.remove(span.address(), span.byteSize());
        huge.removeIf(range -> range.address() >= span.address() && range.address() - span.address() < span.byteSize());
        drop(span);
    }

    @Override
    public boolean purge(MemorySegment pages) {
        onSlowCall.run();
        failIfBroken();
        if (purges) {
            drop(pages);
            purged.add(new Range(wipe(pages).address(), pages.byteSize()));
        }
        return purges;
    }

    @Override
    public boolean purgeTogether(long[] ranges, int count) {
        bulkCalls.add(count);
        return count
                == IntStream.range(0, Math.min(count, rangesPerCall))
                        .filter(i -> purge(NativeMemory.view(ranges[2 * i], ranges[2 * i + 1])))
                        .count();
    }

    @Override
    public boolean reuse(MemorySegment pages) {
        refusedReuses += reuses ? 0 : 1;
        return reuses && reused.add(new Range(pages.address(), pages.byteSize()));
    }

    @Override
    public void populate(MemorySegment pages) {
        populated.add(new Range(pages.address(), pages.byteSize()));
    }

    @Override
    public boolean move(MemorySegment from, MemorySegment to) {
        onSlowCall.run();
        if (moves == 0) {
            return false;
        }
        moves--;
        if (real) {
            to.copyFrom(from);
        }
        if (!resident.isEmpty()) {
            touch(to.address(), to.address() + to.byteSize());
        }
        drop(wipe(from));
        return true;
    }

    @Override
    public long hugePageSize() {
        return hugePage;
    }

    @Override
    public boolean adviseHugePages(MemorySegment pages, boolean wanted) {
        advice++;
        Range range = new Range(pages.address(), pages.byteSize());
        var _ = residentBytes(); // What the kernel has filled so far stays.
        return takesAdvice && (wanted ? huge.add(range) : huge.remove(range));
    }

    @Override
    public boolean isThreadSafe() {
        return threadSafe;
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

    private int page(long address) {
        return (int) ((address - start) / pageSize);
    }

    private void drop(MemorySegment pages) {
        if (!resident.isEmpty()) {
            resident.clear(page(pages.address()), page(pages.address() + pages.byteSize()));
        }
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
