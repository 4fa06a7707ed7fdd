package io.umem.internal.options;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;

/**
 * The text of one list.
 *
 * @param origin where it came from, as users know it: {@code UMEM_DEBUG}, {@code -Dumem.debug} or the builder's method
 */
public record ListText(OptionList list, String origin, String text) {
    /** Returns the lists that the variables and the properties hold, weakest first. */
    public static List<ListText> ofEnvironment(Map<String, String> variables, Properties properties) {
        List<ListText> sources = new ArrayList<>();
        for (OptionList list : OptionList.values()) {
            String variable = variables.get(list.variable());
            if (variable != null) {
                sources.add(new ListText(list, list.variable(), variable));
            }
            String property = properties.getProperty(list.property());
            if (property != null) {
                sources.add(new ListText(list, "-D" + list.property(), property));
            }
        }
        return sources;
    }

    boolean isEnvironment() {
        return origin.equals(list.variable()) || isProperty();
    }

    boolean isProperty() {
        return origin.startsWith("-D");
    }

    List<Item> items() {
        // What editors and web pages leave in pasted text: a byte-order mark and no-break spaces.
        String all = unquote(text.replace('\ufeff', ' ').replace('\u00a0', ' ').strip());
        List<Item> items = new ArrayList<>();
        for (int start = 0; start < all.length(); ) {
            int end = endOfItem(all, start);
            while (continuesNumber(all, start, end)) {
                end = endOfItem(all, end + 1);
            }
            String item = unquote(all.substring(start, end).strip()).strip();
            if (!item.isEmpty()) {
                items.add(split(item));
            }
            start = end + 1;
        }
        return items;
    }

    private static int endOfItem(String all, int start) {
        int end = start;
        while (end < all.length() && ",;\n\r".indexOf(all.charAt(end)) < 0) {
            end++;
        }
        return end;
    }

    /** Keeps {@code 16,000,000} and {@code 1,5g} in one piece, to be refused whole and not read as 16 and 1. */
    private static boolean continuesNumber(String all, int start, int end) {
        if (end == start || end == all.length() || all.charAt(end) != ',' || !Character.isDigit(all.charAt(end - 1))) {
            return false;
        }
        String next = all.substring(end + 1, endOfItem(all, end + 1)).strip();
        return !next.isEmpty()
                && Character.isDigit(next.charAt(0))
                && !next.contains("=")
                && !next.contains(":")
                && all.indexOf('=', start, end) >= 0;
    }

    private Item split(String item) {
        int equals = item.indexOf('=');
        String name = (equals < 0 ? item : item.substring(0, equals)).strip().toLowerCase(Locale.ROOT);
        String value = equals < 0 ? "" : item.substring(equals + 1).strip();
        int colon = name.lastIndexOf(':');
        String aim = colon < 0 ? "" : name.substring(0, colon).strip();
        String aimed = name.substring(colon + 1).strip();
        // In max_memory:2g the colon is a slip for an equals sign, and the item must not pass for another allocator's.
        if (aim.isEmpty() || (Option.find(aim) != null && Option.find(aimed) == null)) {
            return new Item("", name, Option.find(list, name) == null ? value : unquote(value), item, this);
        }
        return new Item(aim, aimed, unquote(value), item, this);
    }

    /** Environment files and unit files often leave in the quotes that a shell would remove. */
    private static String unquote(String text) {
        boolean quoted = text.length() >= 2
                && (text.charAt(0) == '"' || text.charAt(0) == '\'')
                && text.indexOf(text.charAt(0), 1) == text.length() - 1;
        return quoted ? text.substring(1, text.length() - 1) : text;
    }
}
