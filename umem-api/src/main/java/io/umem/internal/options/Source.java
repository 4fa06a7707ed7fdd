package io.umem.internal.options;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;

/**
 * The text of one list.
 *
 * @param origin where it came from, as users know it: {@code UMEM_DEBUG}, {@code -Dumem.debug} or the builder's method
 */
public record Source(OptionList list, String origin, String text) {
    /** Returns the lists that the variables and the properties hold, weakest first. */
    public static List<Source> ofEnvironment(Map<String, String> variables, Properties properties) {
        List<Source> sources = new ArrayList<>();
        for (OptionList list : OptionList.values()) {
            String variable = variables.get(list.variable());
            if (variable != null) {
                sources.add(new Source(list, list.variable(), variable));
            }
            String property = properties.getProperty(list.property());
            if (property != null) {
                sources.add(new Source(list, "-D" + list.property(), property));
            }
        }
        return sources;
    }

    void forEachItem(Consumer<Item> action) {
        String items = unquote(text.strip());
        for (int start = 0; start < items.length(); ) {
            int comma = items.indexOf(',', start);
            int end = comma < 0 ? items.length() : comma;
            String item = items.substring(start, end).strip();
            if (!item.isEmpty()) {
                action.accept(split(item));
            }
            start = end + 1;
        }
    }

    private Item split(String item) {
        int equals = item.indexOf('=');
        String name = equals < 0 ? item : item.substring(0, equals).strip();
        String value = equals < 0 ? "" : item.substring(equals + 1).strip();
        return new Item(name.toLowerCase(Locale.ROOT), value, item, this);
    }

    /** Environment files and unit files often leave in the quotes that a shell would remove. */
    private static String unquote(String text) {
        boolean quoted = text.length() >= 2
                && (text.charAt(0) == '"' || text.charAt(0) == '\'')
                && text.charAt(text.length() - 1) == text.charAt(0);
        return quoted ? text.substring(1, text.length() - 1) : text;
    }
}
