package io.umem.vmem.internal;

import org.jspecify.annotations.Nullable;

/**
 * A free or allocated part of a span: 64 bytes of Java heap. An allocated segment keeps its identity until it is freed.
 * After that, and for a free one after any change to the map, the object may stand for another range.
 */
public final class Segment {
    long start;
    long size;
    long tag;
    Span span;

    @Nullable
    Object owner;

    boolean free = true;

    /** One bit for each {@link OrderedIndex} that holds this segment. */
    byte indexes;

    /** The neighbours in the span. */
    @Nullable
    Segment previous;

    @Nullable
    Segment next;

    /** The next in its hash chain, free list or list of spares: it is in one at a time. */
    @Nullable
    Segment link;

    /** The previous in its free list. */
    @Nullable
    Segment backLink;

    Segment(Span span, long start, long size) {
        this.span = span;
        this.start = start;
        this.size = size;
    }

    public long start() {
        return start;
    }

    public long size() {
        return size;
    }

    public boolean isFree() {
        return free;
    }

    public Span span() {
        return span;
    }

    /** Returns the segment that follows this one, or null at the end of the span. */
    public @Nullable Segment next() {
        return next;
    }

    /** Returns what the caller attached to this allocated segment; null at first. */
    public @Nullable Object owner() {
        return owner;
    }

    public void setOwner(@Nullable Object owner) {
        this.owner = owner;
    }

    /** Returns the number that the caller attached to this allocated segment; 0 at first. */
    public long tag() {
        return tag;
    }

    public void setTag(long tag) {
        this.tag = tag;
    }

    long end() {
        return start + size;
    }

    @Override
    public String toString() {
        return (free ? "free" : "allocated") + " segment " + Ranges.format(start, size);
    }
}
