package io.umem.vmem.internal;

import org.jspecify.annotations.Nullable;

/** A range that was added to a {@link SegmentMap}. Segments never coalesce across its ends. */
public final class Span {
    /** The base, boxed once so that removing the span allocates nothing. */
    final Long key;

    Segment first;

    private final long base;
    private final long size;
    private final @Nullable Object attachment;

    Span(long base, long size, @Nullable Object attachment) {
        this.key = base;
        this.base = base;
        this.size = size;
        this.attachment = attachment;
        this.first = new Segment(this, base, size);
    }

    public long base() {
        return base;
    }

    public long size() {
        return size;
    }

    /** Returns whether nothing in the span is allocated. */
    public boolean isFree() {
        return first.free && first.next == null;
    }

    public @Nullable Object attachment() {
        return attachment;
    }

    /** Returns the segment at the base. */
    public Segment first() {
        return first;
    }

    long end() {
        return base + size;
    }

    @Override
    public String toString() {
        return "span " + Ranges.format(base, size);
    }
}
