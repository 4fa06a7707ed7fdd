package io.umem.internal.options;

import static io.umem.internal.options.Sizes.BAD;

import com.google.errorprone.annotations.Immutable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * What may follow an item's name. Every value parses to a number: bytes, a count, nanoseconds, the index of a choice, or
 * 1 for a flag or a word.
 *
 * @param omitted the value of an item written with none, or {@link Sizes#BAD} if it needs one
 * @param forgiving whether a bad value counts as an omitted one, where otherwise the whole item is ignored
 */
@Immutable
@SuppressWarnings("Immutable") // the choices come from List.of
record Syntax(Kind kind, long min, long max, long omitted, boolean forgiving, List<String> choices) {
    /** The size of an in-memory log. */
    static final Syntax RING = new Syntax(Kind.SIZE, 0, Sizes.GIB, 64 * Sizes.KIB, false, List.of());

    private static final int NANO_DIGITS = 9;
    private static final long SHORTEST_PERIOD = TimeUnit.MILLISECONDS.toNanos(1);

    enum Kind {
        FLAG,
        WORD,
        CHOICE,
        COUNT,
        SIZE,
        POWER_OF_TWO,
        SECONDS
    }

    private Syntax(Kind kind, long min, long max) {
        this(kind, min, max, BAD, false, List.of());
    }

    static Syntax flag() {
        return new Syntax(Kind.FLAG, 1, 1, 1, false, List.of());
    }

    static Syntax word() {
        return new Syntax(Kind.WORD, 1, 1);
    }

    static Syntax choice(String... choices) {
        return new Syntax(Kind.CHOICE, 0, choices.length - 1L, BAD, false, List.of(choices));
    }

    static Syntax count(long min, long max) {
        return new Syntax(Kind.COUNT, min, max);
    }

    static Syntax size(long min) {
        return size(min, Long.MAX_VALUE);
    }

    static Syntax size(long min, long max) {
        return new Syntax(Kind.SIZE, min, max);
    }

    static Syntax powerOfTwo(long min, long max) {
        return new Syntax(Kind.POWER_OF_TWO, min, max);
    }

    static Syntax seconds() {
        return new Syntax(Kind.SECONDS, 0, TimeUnit.SECONDS.toNanos(1_000_000_000));
    }

    /** Makes a value that is missing or bad mean {@code value}. */
    Syntax orElse(long value) {
        return new Syntax(kind, min, max, value, true, choices);
    }

    /** Parses the text after the {@code =}, which is empty if there is none. Returns {@link Sizes#BAD} if it is bad. */
    long parse(String text) {
        if (text.isEmpty()) {
            return omitted;
        }
        long value = switch (kind) {
            case FLAG -> BAD;
            case WORD -> 1;
            case CHOICE -> choices.indexOf(text.toLowerCase(Locale.ROOT));
            case COUNT -> Sizes.parseCount(text);
            case SIZE, POWER_OF_TWO -> Sizes.parse(text);
            case SECONDS -> parseNanos(text);
        };
        return allows(value) ? value : BAD;
    }

    boolean allows(long value) {
        return value >= min
                && value <= max
                && (kind != Kind.POWER_OF_TWO || Long.bitCount(value) == 1)
                && (kind != Kind.SECONDS || value == 0 || value >= SHORTEST_PERIOD);
    }

    String format(long value) {
        return switch (kind) {
            case FLAG, WORD -> "on";
            case CHOICE -> choices.get((int) value);
            case COUNT -> Long.toString(value);
            case SIZE, POWER_OF_TWO -> Sizes.format(value);
            case SECONDS ->
                BigDecimal.valueOf(value, NANO_DIGITS).stripTrailingZeros().toPlainString();
        };
    }

    String placeholder() {
        String value = switch (kind) {
            case FLAG -> "";
            case WORD -> "=NAME";
            case CHOICE -> "=" + String.join("|", choices);
            case COUNT -> "=N";
            case SIZE, POWER_OF_TWO -> "=SIZE";
            case SECONDS -> "=SECONDS";
        };
        return omitted == BAD || value.isEmpty() ? value : "[" + value + "]";
    }

    String range() {
        return switch (kind) {
            case FLAG, WORD, CHOICE -> "";
            case COUNT, SIZE -> bounds(min) + (omitted == BAD ? "" : "; " + format(omitted) + " if omitted");
            case POWER_OF_TWO -> "a power of two, " + bounds(min);
            case SECONDS -> "0, or " + bounds(SHORTEST_PERIOD);
        };
    }

    private String bounds(long least) {
        return format(least) + (max == Long.MAX_VALUE ? " or more" : " to " + format(max));
    }

    private static long parseNanos(String text) {
        int point = text.indexOf('.');
        String whole = point < 0 ? text : text.substring(0, point);
        String fraction = point < 0 ? "" : text.substring(point + 1);
        if (fraction.length() > NANO_DIGITS || text.equals(".")) {
            return BAD;
        }
        return Sizes.parseCount(whole.concat(fraction).concat("0".repeat(NANO_DIGITS - fraction.length())));
    }
}
