package io.umem.internal;

/** The arithmetic of spans. Alignments are powers of two. */
public final class Pages {
    /** The engine can use the whole of a span that starts at a multiple of this. */
    public static final long SPAN_ALIGNMENT = 16 * 1024;

    /** More than any machine can map, and far enough from overflow that rounding needs no check. */
    private static final long LARGEST_SPAN = 1L << 57;

    private Pages() {}

    /** Returns false for a size that can only be refused, and throws for one that is not positive. */
    public static boolean canServe(long size) {
        if (size <= 0) {
            throw new IllegalArgumentException("the size of a span must be positive, not " + size);
        }
        return size <= LARGEST_SPAN;
    }

    public static long roundUp(long value, long alignment) {
        return (value + alignment - 1) & -alignment;
    }

    public static long roundDown(long value, long alignment) {
        return value & -alignment;
    }
}
