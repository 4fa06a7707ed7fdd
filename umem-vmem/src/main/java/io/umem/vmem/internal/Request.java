package io.umem.vmem.internal;

/** What one allocation asks for. A map reuses one instance, so that a search makes no garbage. */
final class Request {
    long size;
    long min;
    long max;
    private long alignment;
    private long phase;
    private long boundary;

    /** The phase must leave room for the size before a boundary; a boundary of 0 means none. */
    void set(long size, long alignment, long phase, long boundary, long min, long max) {
        this.size = size;
        this.alignment = alignment;
        this.phase = phase;
        this.boundary = boundary;
        this.min = min;
        this.max = max;
    }

    boolean hasRange() {
        return Ranges.isLimit(min, max);
    }

    /** Returns false if no segment can serve that is at most this large, and no better aligned than the highest bit. */
    boolean mayFit(long largest, long alignments) {
        return largest >= size && (phase != 0 || Long.compareUnsigned(alignments, alignment) >= 0);
    }

    /** Returns the lowest address in a free segment that meets the request, or NONE. */
    long placeIn(Segment segment) {
        long last = Math.min(segment.end(), max) - size;
        long address = align(Math.max(segment.start, min), last);
        if (boundary != 0 && address != Ranges.NONE && size > boundary - (address & (boundary - 1))) {
            return align((address & -boundary) + boundary, last);
        }
        return address;
    }

    private long align(long from, long last) {
        long gap = (phase - from) & (alignment - 1);
        return from > last || gap > last - from ? Ranges.NONE : from + gap;
    }
}
