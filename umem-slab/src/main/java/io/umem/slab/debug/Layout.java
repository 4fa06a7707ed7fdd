package io.umem.slab.debug;

import io.umem.internal.Settings;
import io.umem.slab.heap.Heap;
import org.jspecify.annotations.Nullable;

/**
 * Where a block lies in its span.
 *
 * <pre>
 * bare      | block |
 * guarded   | block | redzone |
 * fenced    | offset | block | slack | fence |      the fence is a page, and the slack is less than the alignment
 * </pre>
 *
 * The slack is a redzone, and so is the start of a fence that could not be made inaccessible. A block that has been
 * resized may have far more slack, of which about a page is checked.
 *
 * @param alignment what the block is promised, its natural alignment included
 * @param slack the bytes after the block that come before the fence, or 0
 * @param fence the size of the fence, or 0
 */
record Layout(long size, long alignment, long offset, long slack, long fence, long span, long spanAlignment) {
    static final int REDZONE = 8;

    /** The engine refuses a span of this size, and padding it cannot overflow. */
    private static final long TOO_LARGE = 1L << 61;

    static Layout unfenced(long size, long alignment, boolean guarded) {
        return new Layout(size, alignment, 0, 0, 0, Math.min(size, TOO_LARGE) + (guarded ? REDZONE : 0), alignment);
    }

    static Layout fenced(long size, long alignment, long pageSize) {
        long room = Heap.roundUp(Math.min(size, TOO_LARGE), Math.min(alignment, pageSize));
        long front = Heap.roundUp(room, pageSize);
        return new Layout(
                size, alignment, front - room, room - size, pageSize, front + pageSize, Math.max(alignment, pageSize));
    }

    /**
     * Returns the layout of a large fenced block that has a new size in the same place, or null if it would not fit or
     * would end far from its fence. With no such room, growth in small steps would take quadratic time.
     */
    @Nullable
    Layout resizedBeforeFence(long newSize) {
        long room = size + slack;
        return newSize > Settings.MAX_CLASS_SIZE && newSize <= room && newSize >= room - room / 4
                ? new Layout(newSize, alignment, offset, room - newSize, fence, span, spanAlignment)
                : null;
    }

    boolean isFenced() {
        return fence > 0;
    }

    /** Returns how many bytes after the block hold the redzone pattern. */
    long redzone(boolean fenceIsUp) {
        return isFenced() ? Math.min(slack + (fenceIsUp ? 0 : REDZONE), fence + REDZONE) : span - size;
    }
}
