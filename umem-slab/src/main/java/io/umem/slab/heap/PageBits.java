package io.umem.slab.heap;

import java.util.Arrays;

/** A fixed set of bits. Unlike {@code BitSet}, each operation looks only at its range, {@code [from, to)}. */
final class PageBits {
    private final long[] words;

    PageBits(int bits) {
        words = new long[(bits + 63) >>> 6];
    }

    int count(int from, int to) {
        int count = 0;
        for (int word = from >>> 6; word << 6 < to; word++) {
            count += Long.bitCount(words[word] & mask(word, from, to));
        }
        return count;
    }

    void set(int from, int to) {
        for (int word = from >>> 6; word << 6 < to; word++) {
            words[word] |= mask(word, from, to);
        }
    }

    void clear(int from, int to) {
        for (int word = from >>> 6; word << 6 < to; word++) {
            words[word] &= ~mask(word, from, to);
        }
    }

    void clearAll() {
        Arrays.fill(words, 0);
    }

    /** Returns the first bit that has {@code value}, or {@code to}. */
    int next(boolean value, int from, int to) {
        for (int word = from >>> 6; word << 6 < to; word++) {
            long bits = (value ? words[word] : ~words[word]) & mask(word, from, to);
            if (bits != 0) {
                return (word << 6) + Long.numberOfTrailingZeros(bits);
            }
        }
        return to;
    }

    /** Returns the position after the last set bit, or {@code from}. */
    int end(int from, int to) {
        for (int word = (to - 1) >> 6; word >= from >>> 6; word--) {
            long bits = words[word] & mask(word, from, to);
            if (bits != 0) {
                return (word << 6) + 64 - Long.numberOfLeadingZeros(bits);
            }
        }
        return from;
    }

    private static long mask(int word, int from, int to) {
        long low = word == from >>> 6 ? -1L << from : -1L;
        return word == to >>> 6 ? low & ~(-1L << to) : low;
    }
}
