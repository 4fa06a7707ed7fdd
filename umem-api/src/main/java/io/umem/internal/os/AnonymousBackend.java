package io.umem.internal.os;

import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import io.umem.internal.SpanLedger;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A backend on private anonymous memory. A subclass says where ranges come from and go back to. */
public abstract class AnonymousBackend implements Backend {
    private final VirtualMemory memory;
    private final boolean hugePages;
    private final SpanLedger spans = new SpanLedger();
    private boolean everProtected;

    /**
     * With {@code hugePages}, one touch makes a whole huge page resident and the kernel refills purged parts of it. So a
     * span counts in full from the start, and goes back only as a whole.
     */
    protected AnonymousBackend(VirtualMemory memory, boolean hugePages) {
        this.memory = memory;
        this.hugePages = hugePages;
    }

    /** Returns fresh, accessible memory of at least {@code size} bytes, a multiple of the page, or null. */
    protected abstract @Nullable MemorySegment take(long size);

    /** Takes back what {@link #take} returned. */
    protected abstract void giveBack(long address, long size);

    /** Returns a span for {@link #take}, or null if {@code address} is a refusal. */
    protected static @Nullable MemorySegment spanAt(long address, long size) {
        return address == VirtualMemory.REFUSED ? null : NativeMemory.view(address, size);
    }

    @Override
    public final long pageSize() {
        return memory.pageSize();
    }

    @Override
    public final @Nullable MemorySegment acquire(long minSize) {
        MemorySegment span = Pages.canServe(minSize) ? take(Pages.roundUp(minSize, pageSize())) : null;
        if (span != null) {
            try {
                memory.adviseHugePages(span.address(), span.byteSize(), hugePages);
                spans.add(span);
            } catch (OutOfMemoryError e) {
                giveBack(span.address(), span.byteSize());
                throw e;
            }
        }
        return span;
    }

    @Override
    public final void release(MemorySegment span) {
        spans.remove(span);
        if (everProtected && !memory.protect(span.address(), span.byteSize(), true)) {
            // Pages that may be inaccessible must never be handed out again.
            memory.purge(span.address(), span.byteSize());
            return;
        }
        giveBack(span.address(), span.byteSize());
    }

    @Override
    public final boolean purge(MemorySegment pages) {
        spans.checkWithinSpan(pages, pageSize());
        return !hugePages && memory.purge(pages.address(), pages.byteSize());
    }

    @Override
    public final boolean protect(MemorySegment pages, boolean accessible) {
        spans.checkWithinSpan(pages, pageSize());
        everProtected = true;
        return memory.protect(pages.address(), pages.byteSize(), accessible);
    }

    @Override
    public final boolean freshPagesAreZero() {
        return memory.purgeZeroes();
    }

    @Override
    public final boolean commitsOnTouch() {
        return !hugePages;
    }

    /** Returns whether every span has been released. */
    protected final boolean isIdle() {
        return spans.isEmpty();
    }
}
