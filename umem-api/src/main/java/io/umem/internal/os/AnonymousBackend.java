package io.umem.internal.os;

import io.umem.internal.BulkPurge;
import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import io.umem.internal.SpanLedger;
import io.umem.internal.UmemLog;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A backend on private anonymous memory. A subclass says where ranges come from and go back to, and is called with no
 * lock held.
 *
 * <p>A range always leaves one owner before it joins the next. So an error at any point, such as a stack overflow, can
 * at worst lose the range, and never hands it out twice.
 */
public abstract class AnonymousBackend implements Backend, BulkPurge {
    /** Who decides that a span has transparent huge pages. */
    protected enum HugePages {
        /** The allocator does, span by span. */
        ON_ADVICE,
        /** No span has them. */
        NEVER,
        /**
         * Every span has them. One touch makes a whole huge page resident and the kernel refills purged parts of it, so
         * a span counts in full from the start, and goes back only as a whole.
         */
        ALWAYS
    }

    /** No system has smaller ones, so for other sizes we need not ask. */
    private static final long LEAST_HUGE_PAGE = 2 << 20;

    private static final int OPEN = 1 << 30;

    private final VirtualMemory memory;
    private final HugePages hugePages;
    private final SpanLedger spans = new SpanLedger();

    /** The count of spans that are out or on their way, plus {@link #OPEN} until {@link #close}. */
    private final AtomicInteger uses = new AtomicInteger(OPEN);

    private volatile boolean everProtected;
    private volatile boolean everMoved;
    private volatile boolean warnedOfPurge;

    protected AnonymousBackend(VirtualMemory memory, HugePages hugePages) {
        this.memory = memory;
        this.hugePages = hugePages;
    }

    /** Finds fresh, accessible memory of at least {@code size} bytes, and returns what {@link #lend} makes of it. */
    protected abstract @Nullable MemorySegment take(long size);

    /** Takes back what {@link #take} found. */
    protected abstract void giveBack(long address, long size);

    /** Runs once, when the backend is closed and the last span is back, so that no live block is ever unmapped. */
    protected abstract void dispose();

    /** Makes a span of a range, or returns null if {@code address} is a refusal. */
    protected final @Nullable MemorySegment lend(long address, long size) {
        if (address == VirtualMemory.REFUSED) {
            return null;
        }
        try {
            memory.adviseHugePages(address, size, hugePages == HugePages.ALWAYS);
            MemorySegment span = NativeMemory.view(address, size);
            spans.add(span);
            return span;
        } catch (OutOfMemoryError | StackOverflowError e) {
            giveBack(address, size);
            throw e;
        }
    }

    /** Returns the alignment for a span: the huge page if its size is a multiple of that, and at least {@code least}. */
    protected final long alignmentFor(long size, long least) {
        long huge = size % LEAST_HUGE_PAGE == 0 ? hugePageSize() : 0;
        return huge > least && size % huge == 0 ? huge : least;
    }

    /** Returns whether a span may consist of mappings that {@link #move} left, which merge with no neighbour. */
    protected final boolean everMoved() {
        return everMoved;
    }

    @Override
    public final long pageSize() {
        return memory.pageSize();
    }

    @Override
    public final @Nullable MemorySegment acquire(long minSize) {
        if (!Pages.canServe(minSize)) {
            return null;
        }
        int before;
        do {
            before = uses.get();
            if (before < OPEN) {
                throw new IllegalStateException("the backend is closed");
            }
        } while (!uses.compareAndSet(before, before + 1));
        MemorySegment span = null;
        try {
            span = take(Pages.roundUp(minSize, pageSize()));
            return span;
        } finally {
            if (span == null) {
                endUse();
            }
        }
    }

    @Override
    public final void release(MemorySegment span) {
        long address = span.address();
        long size = span.byteSize();
        spans.remove(span);
        try {
            if (!everProtected || memory.protect(address, size, true)) {
                giveBack(address, size);
            } else {
                // Pages that may be inaccessible must never be handed out again.
                memory.purge(address, size);
            }
        } finally {
            endUse();
        }
    }

    @Override
    public final boolean purge(MemorySegment pages) {
        spans.checkWithinSpan(pages, pageSize());
        if (hugePages == HugePages.ALWAYS) {
            return false;
        }
        boolean purged = memory.purge(pages.address(), pages.byteSize());
        if (!purged && !warnedOfPurge) {
            warnedOfPurge = true;
            UmemLog.warnLater("the system refused to take free pages back, as it does when they are locked in memory");
        }
        return purged;
    }

    @Override
    public final boolean purgeTogether(long[] ranges, int count) {
        for (int i = 0; i < count; i++) {
            spans.checkWithinSpan(NativeMemory.view(ranges[2 * i], ranges[2 * i + 1]), pageSize());
        }
        return hugePages != HugePages.ALWAYS && memory.purgeTogether(ranges, count);
    }

    @Override
    public final boolean reuse(MemorySegment pages) {
        spans.checkWithinSpan(pages, pageSize());
        return memory.reuse(pages.address(), pages.byteSize());
    }

    @Override
    public final boolean protect(MemorySegment pages, boolean accessible) {
        spans.checkWithinSpan(pages, pageSize());
        everProtected = true;
        return memory.protect(pages.address(), pages.byteSize(), accessible);
    }

    @Override
    public final long hugePageSize() {
        return hugePages == HugePages.ON_ADVICE ? memory.hugePageSize() : 0;
    }

    @Override
    public final boolean adviseHugePages(MemorySegment pages, boolean wanted) {
        spans.checkWithinSpan(pages, pageSize());
        return hugePageSize() > 0 && memory.adviseHugePages(pages.address(), pages.byteSize(), wanted);
    }

    @Override
    public final void populate(MemorySegment pages) {
        spans.checkWithinSpan(pages, pageSize());
        memory.populate(pages.address(), pages.byteSize());
    }

    @Override
    public final boolean move(MemorySegment from, MemorySegment to) {
        spans.checkWithinSpan(from, pageSize());
        spans.checkWithinSpan(to, pageSize());
        long size = from.byteSize();
        if (size != to.byteSize() || Math.abs(from.address() - to.address()) < size) {
            throw new IllegalArgumentException("not two separate ranges of one size: " + from + " and " + to);
        }
        // Protection would travel with the pages, and a span that always has huge pages is never purged.
        if (everProtected || hugePages == HugePages.ALWAYS) {
            return false;
        }
        everMoved = true;
        return memory.move(from.address(), to.address(), size);
    }

    @Override
    public final boolean freshPagesAreZero() {
        return memory.purgeZeroes();
    }

    @Override
    public final boolean commitsOnTouch() {
        return hugePages != HugePages.ALWAYS;
    }

    @Override
    public final boolean isThreadSafe() {
        return true;
    }

    @Override
    public final void close() {
        int before;
        do {
            before = uses.get();
        } while (!uses.compareAndSet(before, before & ~OPEN));
        if (before == OPEN) {
            dispose();
        }
    }

    private void endUse() {
        if (uses.decrementAndGet() == 0) {
            dispose();
        }
    }
}
