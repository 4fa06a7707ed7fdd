package io.umem.internal;

import io.umem.Umem;
import io.umem.UmemStats;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Spells figures and foreign text, the same in every locale. */
public final class Text {
    private static final List<String> UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB");

    private Text() {}

    public static String count(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Returns, for instance, "1 block" or "2,000 blocks". */
    public static String count(long count, String noun) {
        return count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    public static String bytes(long bytes) {
        double value = (double) bytes;
        int unit = 0;
        for (; value >= 1023.95; unit++) {
            value /= 1024;
        }
        return String.format(Locale.ROOT, unit == 0 ? "%.0f %s" : "%.1f %s", value, UNITS.get(unit));
    }

    public static String percent(long part, long whole) {
        return (whole == 0 ? 0 : Math.round(100.0 * part / whole)) + "%";
    }

    /** Returns how messages speak of an allocator that has this name, or none. */
    public static String allocator(String name) {
        return name.isEmpty() ? "the allocator" : "allocator \"" + printable(name) + "\"";
    }

    /** Returns the message of an allocation that {@code umem} refused, such as one of "a buffer of 10 bytes". */
    public static String refusal(Umem umem, String what) {
        UmemStats stats = umem.stats();
        return "umem cannot allocate %s: %s has %s in use and %s committed, and its max_memory is %s"
                .formatted(
                        what,
                        allocator(umem.name()),
                        bytes(stats.usedBytes()),
                        bytes(stats.committedBytes()),
                        bytes(stats.maxMemory()));
    }

    /** Like {@link #printable}, for a message that holds stacks: it keeps the lines, and the tabs that indent them. */
    public static String printableLines(String text) {
        return text.lines()
                .map(line -> line.startsWith("\t") ? "\t" + printable(line.substring(1)) : printable(line))
                .collect(Collectors.joining(System.lineSeparator()));
    }

    /** Escapes whatever would move the cursor, command the terminal, reorder the line or not be seen. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(c -> {
            switch (Character.getType(c)) {
                case Character.CONTROL,
                        Character.FORMAT,
                        Character.SURROGATE,
                        Character.LINE_SEPARATOR,
                        Character.PARAGRAPH_SEPARATOR -> safe.append("\\u%04x".formatted(c));
                default -> safe.appendCodePoint(c);
            }
        });
        return safe.toString();
    }
}
