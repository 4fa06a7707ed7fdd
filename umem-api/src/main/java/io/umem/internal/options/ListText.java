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
    private static final String SEPARATORS = ",;\n\r";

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
            while (end < all.length()
                    && continues(
                            all.substring(start, end),
                            all.charAt(end),
                            all.substring(end + 1, endOfItem(all, end + 1)).strip())) {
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
        while (end < all.length() && SEPARATORS.indexOf(all.charAt(end)) < 0) {
            end++;
        }
        return end;
    }

    /**
     * Returns whether what follows a separator is more of an item's value. So {@code 16,000,000} and {@code 1,5g} are
     * refused whole, and not read as 16 and 1; and a backend's own item can be a path such as {@code /a;/b}.
     */
    private static boolean continues(String item, char separator, String next) {
        int equals = item.indexOf('=');
        if (equals < 0 || next.isEmpty() || next.contains("=")) {
            return false;
        }
        if (separator == ';') {
            String name = item.substring(item.lastIndexOf(':', equals) + 1, equals);
            return Option.find(name.strip().toLowerCase(Locale.ROOT)) == null
                    && !isMadeOf(next.substring(next.lastIndexOf(':') + 1).strip(), true, "_-.\"'");
        }
        return separator == ','
                && Character.isDigit(item.charAt(item.length() - 1))
                && isMadeOf(item.substring(equals + 1).strip(), false, "_,. \"'")
                && Character.isDigit(next.charAt(0))
                && !next.contains(":");
    }

    /** Returns whether a text has only digits, the {@code others} and, if they are allowed, letters. */
    private static boolean isMadeOf(String text, boolean letters, String others) {
        for (int i = 0; i < text.length(); i++) {
            char each = text.charAt(i);
            if (!Character.isDigit(each) && !(letters && Character.isLetter(each)) && others.indexOf(each) < 0) {
                return false;
            }
        }
        return true;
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
        return new Item(aim, aimed, Option.find(list, aimed) == null ? value : unquote(value), item, this);
    }

    /**
     * Environment files and unit files often leave in the quotes that a shell would remove. Those of {@code "a","b"} are
     * not a pair, since another of their kind comes between them, before any value has opened one.
     */
    private static String unquote(String text) {
        char quote = text.length() < 2 ? ' ' : text.charAt(0);
        int next = text.indexOf(quote, 1);
        boolean quoted = (quote == '"' || quote == '\'')
                && text.charAt(text.length() - 1) == quote
                && (next == text.length() - 1
                        || (text.charAt(next - 1) == '=' && SEPARATORS.indexOf(text.charAt(next + 1)) < 0));
        return quoted ? text.substring(1, text.length() - 1) : text;
    }
}
