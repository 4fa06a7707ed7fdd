package io.umem.vmem.internal;

/** Arithmetic on ranges that cannot overflow, and the checks on their arguments. */
final class Ranges {
    /** No address, or a size too large to represent. */
    static final long NONE = -1;

    private Ranges() {}

    /** Rounds a size up to a power of two's multiple. Gives NONE for NONE, and on overflow. */
    static long roundUp(long size, long unit) {
        long padded = add(size, unit - 1);
        return padded == NONE ? NONE : padded & -unit;
    }

    /** Adds {@code extra}, which is not negative. Gives NONE for NONE, and on overflow. */
    static long add(long size, long extra) {
        return size == NONE || size > Long.MAX_VALUE - extra ? NONE : size + extra;
    }

    /** Returns whether [min, max) rules out any address. */
    static boolean isLimit(long min, long max) {
        return min != 0 || max != Long.MAX_VALUE;
    }

    static long requirePowerOfTwo(String what, long value) {
        if (value <= 0 || Long.bitCount(value) != 1) {
            throw new IllegalArgumentException(what + " must be a power of two: " + value);
        }
        return value;
    }

    static String format(long start, long size) {
        return "[0x" + Long.toHexString(start) + ", 0x" + Long.toHexString(start + size) + ")";
    }
}
