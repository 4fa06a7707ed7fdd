package io.umem.internal.options;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;

/** Numbers as people type them: counts such as {@code 1_000}, sizes such as {@code 1.5g}, and durations. */
public final class Sizes {
    static final long KIB = 1L << 10;
    static final long MIB = 1L << 20;
    static final long GIB = 1L << 30;

    /** What bad or overflowing text parses to. */
    static final long BAD = -1;

    private static final String UNITS = "kmgt";
    private static final long SECOND = 1_000_000_000;

    /** Exact arithmetic on a longer numeral would only cost time. */
    private static final int LONGEST_FRACTIONAL = 64;

    private Sizes() {}

    /** Parses ASCII digits, with no sign. An underscore may stand between two of them. */
    static long parseCount(String text) {
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '_' && i > 0 && i < text.length() - 1 && text.charAt(i - 1) != '_') {
                continue;
            }
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9 || value > (Long.MAX_VALUE - digit) / 10) {
                return BAD;
            }
            value = value * 10 + digit;
        }
        return text.isEmpty() ? BAD : value;
    }

    /** Parses a size, rounding a fraction down to whole bytes. */
    static long parse(String text) {
        String numeral = numeralOf(text);
        int shift = shiftOf(unitOf(text));
        boolean fractionOfAByte = shift == 0 && numeral.indexOf('.') >= 0;
        return shift < 0 || fractionOfAByte || pointMayGroupThousands(text) ? BAD : times(numeral, 1L << shift);
    }

    /** Parses a duration, which is in seconds if it has no unit. The result is negative if the text is bad. */
    public static long parseNanos(String text) {
        return switch (unitOf(text)) {
            case "ms" -> times(numeralOf(text), SECOND / 1000);
            case "", "s", "sec" -> times(numeralOf(text), SECOND);
            case "m", "min" -> times(numeralOf(text), 60 * SECOND);
            case "h" -> times(numeralOf(text), 3600 * SECOND);
            default -> BAD;
        };
    }

    /** Parses a share of {@code whole}, such as {@code 50%}. */
    static long parseShare(String text, long whole) {
        long share = unitOf(text).equals("%") ? times(numeralOf(text), whole / 100) : BAD;
        return share > whole || whole == Long.MAX_VALUE ? BAD : share;
    }

    /** Returns whether a size is like {@code 2.048m}, which in much of the world means 2048m. */
    static boolean pointMayGroupThousands(String text) {
        String numeral = numeralOf(text);
        int point = numeral.indexOf('.');
        return point > 0 && numeral.charAt(0) != '0' && numeral.length() - point == 4 && shiftOf(unitOf(text)) < 30;
    }

    /** Returns what follows the number, in lower case. */
    static String unitOf(String text) {
        return text.substring(numeralOf(text).length()).strip().toLowerCase(Locale.ROOT);
    }

    /** Writes a size in the largest unit that divides it. */
    static String format(long bytes) {
        int power = bytes <= 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, UNITS.length());
        return power == 0 ? Long.toString(bytes) : (bytes >> (10 * power)) + UNITS.substring(power - 1, power);
    }

    private static String numeralOf(String text) {
        int end = 0;
        while (end < text.length() && "0123456789._".indexOf(text.charAt(end)) >= 0) {
            end++;
        }
        return text.substring(0, end);
    }

    /** What is above 0 never rounds to 0, which would turn an item off. */
    private static long times(String numeral, long unit) {
        int point = numeral.indexOf('.');
        if (point < 0) {
            long count = parseCount(numeral);
            return count == BAD || count > Long.MAX_VALUE / Math.max(1, unit) ? BAD : count * unit;
        }
        String fraction = numeral.substring(point + 1);
        long whole = point == 0 && !fraction.isEmpty() ? 0 : parseCount(numeral.substring(0, point));
        if (whole == BAD || numeral.length() > LONGEST_FRACTIONAL || fraction.contains(".") || fraction.contains("_")) {
            return BAD;
        }
        BigDecimal exact = new BigDecimal(numeral.replace("_", "")).multiply(BigDecimal.valueOf(unit));
        BigInteger value = exact.toBigInteger();
        return value.bitLength() >= Long.SIZE || value.signum() != exact.signum() ? BAD : value.longValue();
    }

    private static int shiftOf(String unit) {
        if (unit.isEmpty() || unit.equals("b")) {
            return 0;
        }
        int power = UNITS.indexOf(unit.charAt(0)) + 1;
        return switch (unit.substring(1)) {
            case "", "b", "i", "ib" -> power > 0 ? 10 * power : -1;
            default -> -1;
        };
    }
}
