package io.umem.vmem;

/**
 * How an arena chooses among the free segments that could serve a request. No fit fails while one of them could.
 *
 * <p>The times are for a request with no constraints. The logarithmic ones are amortised: a search first sorts the
 * segments freed since the last one, so that neither a free nor instant fit has to.
 */
public enum Fit {
    /**
     * A segment of about the smallest size that fits, recently freed if possible, in constant time. Only when the arena
     * has nothing of twice the size, and the latest few of that size are too small, does it search as best fit does.
     */
    INSTANT,
    /** The smallest segment that fits, and the lowest of those, in logarithmic time. */
    BEST,
    /** The lowest address that fits, in logarithmic time. */
    FIRST,
    /**
     * The lowest address that fits after the previous next-fit allocation, wrapping at the end of the arena, in
     * logarithmic time. A freed ID is therefore not reused until the others have had their turn.
     */
    NEXT
}
