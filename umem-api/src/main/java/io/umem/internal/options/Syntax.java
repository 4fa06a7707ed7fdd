package io.umem.internal.options;

import static io.umem.internal.options.Sizes.BAD;

import com.google.errorprone.annotations.Immutable;
import io.umem.internal.ReportFormat;
import io.umem.internal.os.MachineMemory;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * What may follow an item's name. Every value parses to a number: bytes, a count, nanoseconds, the index of a choice, or
 * 1 for a flag, a word or a file.
 *
 * @param omitted the value of an item written with none, or {@link Sizes#BAD} if it needs one
 * @param forgiving whether a bad value counts as an omitted one, where otherwise the whole item is ignored
 */
@Immutable
@SuppressWarnings("Immutable") // the choices come from List.of
record Syntax(Form form, long min, long max, long omitted, boolean forgiving, List<String> choices) {
    /** What an item that is switched off parses to. */
    static final long OFF = -2;

    /** The size of an in-memory log. */
    static final Syntax RING = new Syntax(Form.SIZE, 0, Sizes.GIB, 64 * Sizes.KIB, false, List.of());

    private static final int NANO_DIGITS = 9;
    private static final long SHORTEST_PERIOD = TimeUnit.MILLISECONDS.toNanos(1);

    enum Form {
        FLAG,
        WORD,
        FILE,
        CHOICE,
        COUNT,
        SIZE,
        LIMIT,
        POWER_OF_TWO,
        SECONDS
    }

    private Syntax(Form form, long min, long max) {
        this(form, min, max, BAD, false, List.of());
    }

    static Syntax flag() {
        return new Syntax(Form.FLAG, 1, 1, 1, false, List.of());
    }

    static Syntax word() {
        return new Syntax(Form.WORD, 1, 1);
    }

    static Syntax file() {
        return new Syntax(Form.FILE, 1, 1);
    }

    /** The first choice is also what "on" means, and the second "off", if that is called {@code off} or {@code never}. */
    static Syntax choice(String... choices) {
        return new Syntax(Form.CHOICE, 0, choices.length - 1L, BAD, false, List.of(choices));
    }

    static Syntax count(long min, long max) {
        return new Syntax(Form.COUNT, min, max);
    }

    static Syntax size(long min) {
        return size(min, Long.MAX_VALUE);
    }

    static Syntax size(long min, long max) {
        return new Syntax(Form.SIZE, min, max);
    }

    /** A size, or a share of the machine's memory. */
    static Syntax limit() {
        return new Syntax(Form.LIMIT, 1, Long.MAX_VALUE);
    }

    static Syntax powerOfTwo(long min, long max) {
        return new Syntax(Form.POWER_OF_TWO, min, max);
    }

    static Syntax seconds() {
        return new Syntax(Form.SECONDS, 0, TimeUnit.SECONDS.toNanos(1_000_000_000));
    }

    /** Makes a value that is missing or bad mean {@code value}. */
    Syntax orElse(long value) {
        return new Syntax(form, min, max, value, true, choices);
    }

    /**
     * Parses the text after the {@code =}, which is empty if there is none. Returns {@link Sizes#BAD} if it is bad. Where
     * 0 or 1 is a useful number, it is that number and no switch.
     */
    long parse(String text) {
        if (text.isEmpty()) {
            return omitted;
        }
        long value = switch (form) {
            case FLAG -> BAD;
            case WORD -> 1;
            case FILE -> ReportFormat.of(text) == null ? BAD : 1;
            case CHOICE -> choices.indexOf(text.toLowerCase(Locale.ROOT));
            case COUNT -> Sizes.parseCount(text);
            case SIZE, POWER_OF_TWO -> Sizes.parse(text);
            case LIMIT -> text.endsWith("%") ? Sizes.parseShare(text, MachineMemory.limit()) : Sizes.parse(text);
            case SECONDS -> Sizes.parseNanos(text);
        };
        return allows(value) ? value : parseSwitch(text);
    }

    static boolean meansOn(String text) {
        return List.of("on", "true", "yes", "1").contains(text.toLowerCase(Locale.ROOT));
    }

    static boolean meansOff(String text) {
        return List.of("off", "false", "no", "0", "none").contains(text.toLowerCase(Locale.ROOT));
    }

    private long parseSwitch(String text) {
        if (form != Form.CHOICE) {
            return meansOn(text) ? omitted : meansOff(text) ? OFF : BAD;
        }
        boolean isSwitch = choices.contains("off") || choices.contains("never");
        return isSwitch && meansOn(text) ? 0 : isSwitch && meansOff(text) ? 1 : BAD;
    }

    boolean allows(long value) {
        return value >= min
                && value <= max
                && (form != Form.POWER_OF_TWO || Long.bitCount(value) == 1)
                && (form != Form.SECONDS || value == 0 || value >= SHORTEST_PERIOD);
    }

    String format(long value) {
        return switch (form) {
            case FLAG, WORD, FILE -> "on";
            case CHOICE -> choices.get((int) value);
            case COUNT -> Long.toString(value);
            case SIZE, LIMIT, POWER_OF_TWO -> Sizes.format(value);
            case SECONDS ->
                BigDecimal.valueOf(value, NANO_DIGITS).stripTrailingZeros().toPlainString();
        };
    }

    String placeholder() {
        String value = switch (form) {
            case FLAG -> "";
            case WORD -> "=NAME";
            case FILE -> "=FILE";
            case CHOICE -> "=" + String.join("|", choices);
            case COUNT -> "=N";
            case SIZE, LIMIT, POWER_OF_TWO -> "=SIZE";
            case SECONDS -> "=SECONDS";
        };
        return omitted == BAD || value.isEmpty() ? value : "[" + value + "]";
    }

    String range() {
        return switch (form) {
            case FLAG, WORD, CHOICE -> "";
            case FILE -> "a name that ends in " + ReportFormat.extensions();
            case LIMIT -> bounds(min) + ", or a share up to 100%";
            case COUNT, SIZE -> bounds(min) + (omitted == BAD ? "" : "; " + format(omitted) + " if omitted");
            case POWER_OF_TWO -> "a power of two, " + bounds(min);
            case SECONDS -> "0, or " + bounds(SHORTEST_PERIOD);
        };
    }

    private String bounds(long least) {
        return format(least) + (max == Long.MAX_VALUE ? " or more" : " to " + format(max));
    }
}
