package io.umem.vmem;

/**
 * Where an allocated range may lie. Start from {@link #NONE}:
 *
 * {@snippet :
 * long offset = file.alloc(4096, Constraints.NONE.alignedTo(4096).within(0, 1L << 32));
 * }
 *
 * <p>A value outside the limits below is an {@link IllegalArgumentException}.
 *
 * @param alignment a power of two; one below the arena's quantum means the quantum
 * @param phase the address modulo the alignment: at least 0, and below the alignment
 * @param boundary a power of two whose multiples the range must not cross, or 0 for none
 * @param min the lowest address of the range, at least 0
 * @param max the limit, above {@code min}, that address + size must not pass
 */
public record Constraints(long alignment, long phase, long boundary, long min, long max) {
    /** Anywhere. */
    public static final Constraints NONE = new Constraints(1, 0, 0, 0, Long.MAX_VALUE);

    public Constraints {
        if (alignment < 0 || Long.bitCount(alignment) != 1) {
            throw new IllegalArgumentException("the alignment must be a power of two: " + alignment);
        }
        if (phase < 0 || phase >= alignment) {
            throw new IllegalArgumentException("the phase must be in [0, " + alignment + "): " + phase);
        }
        if (boundary < 0 || Long.bitCount(boundary) > 1) {
            throw new IllegalArgumentException("the boundary must be a power of two, or 0: " + boundary);
        }
        if (min < 0 || min >= max) {
            throw new IllegalArgumentException("the range must have 0 <= min < max: [" + min + ", " + max + ")");
        }
    }

    /** Returns a copy for an address that is a multiple of {@code alignment}. */
    public Constraints alignedTo(long alignment) {
        return alignedTo(alignment, 0);
    }

    /** Returns a copy for an address that is {@code phase} past a multiple of {@code alignment}. */
    public Constraints alignedTo(long alignment, long phase) {
        return new Constraints(alignment, phase, boundary, min, max);
    }

    /** Returns a copy for a range that lies between two successive multiples of {@code boundary}. */
    public Constraints notCrossing(long boundary) {
        return new Constraints(alignment, phase, boundary, min, max);
    }

    /** Returns a copy for a range that lies wholly in [{@code min}, {@code max}). */
    public Constraints within(long min, long max) {
        return new Constraints(alignment, phase, boundary, min, max);
    }
}
