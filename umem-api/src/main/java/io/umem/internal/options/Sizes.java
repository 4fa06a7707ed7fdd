package io.umem.internal.options;

import java.util.Locale;

/** Whole numbers, and sizes such as {@code 64k}, {@code 64KB} and {@code 64KiB}. */
final class Sizes {
    static final long KIB = 1L << 10;
    static final long MIB = 1L << 20;
    static final long GIB = 1L << 30;

    /** What bad or overflowing text parses to. */
    static final long BAD = -1;

    private static final String UNITS = "kmgt";

    private Sizes() {}

    /** Parses ASCII digits, with no sign. */
    static long parseCount(String text) {
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9 || value > (Long.MAX_VALUE - digit) / 10) {
                return BAD;
            }
            value = value * 10 + digit;
        }
        return text.isEmpty() ? BAD : value;
    }

    static long parse(String text) {
        int digits = 0;
        while (digits < text.length() && Character.isDigit(text.charAt(digits))) {
            digits++;
        }
        long count = parseCount(text.substring(0, digits));
        int shift = shiftOf(text.substring(digits).strip().toLowerCase(Locale.ROOT));
        return count == BAD || shift < 0 || count > Long.MAX_VALUE >> shift ? BAD : count << shift;
    }

    /** Writes a size in the largest unit that divides it. */
    static String format(long bytes) {
        int power = bytes <= 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, UNITS.length());
        return power == 0 ? Long.toString(bytes) : (bytes >> (10 * power)) + UNITS.substring(power - 1, power);
    }

    private static int shiftOf(String unit) {
        if (unit.isEmpty()) {
            return 0;
        }
        int power = UNITS.indexOf(unit.charAt(0)) + 1;
        String rest = unit.substring(1);
        return power > 0 && (rest.isEmpty() || rest.equals("b") || rest.equals("ib")) ? 10 * power : -1;
    }
}
