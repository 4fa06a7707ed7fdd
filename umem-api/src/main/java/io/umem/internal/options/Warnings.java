package io.umem.internal.options;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Words the complaints about items: one line for each, however often it is repeated, and only so many in all. */
final class Warnings {
    static final int MOST = 20;

    private static final int LONGEST_QUOTE = 60;

    private final Consumer<String> sink;
    private final Set<String> told = new HashSet<>();
    private int untold;

    Warnings(Consumer<String> sink) {
        this.sink = sink;
    }

    void badValue(Item item, Option option) {
        if (!admit(item)) {
            return;
        }
        Syntax syntax = option.syntax();
        String verdict = syntax.forgiving()
                ? "using " + option.withValue(syntax.omitted()) + " for " + quote(item.text())
                : "ignoring " + quote(item.text());
        String advice = "expected " + option.usage() + (option.range().isEmpty() ? "" : " (" + option.range() + ")");
        if (!syntax.choices().isEmpty()) {
            advice += "; did you mean " + item.name() + "=" + Spelling.nearest(item.value(), syntax.choices()) + "?";
        }
        tell(item, verdict + ": " + advice);
    }

    void badSize(Item item) {
        if (admit(item)) {
            tell(item, "ignoring " + quote(item.text()) + ": expected a size such as 4096, 64k or 1g");
        }
    }

    /** Complains of an item that is neither in the table nor among the names that the backend asked for. */
    void unknown(Item item, Collection<String> backendNames) {
        if (admit(item)) {
            tell(item, "ignoring unknown item " + quote(item.text()) + "; " + adviceFor(item, backendNames));
        }
    }

    /** Is always told, since it changes where memory comes from. */
    void unknownBackend(Item item, Collection<String> found) {
        String advice = found.isEmpty()
                ? "no backend was found"
                : "found " + String.join(", ", found) + "; did you mean backend="
                        + Spelling.nearest(item.value(), found) + "?";
        tell(item, "ignoring unknown backend " + quote(item.value()) + "; " + advice);
    }

    void finish() {
        if (untold > 0) {
            sink.accept("ignoring " + untold + " more bad or unknown option items");
            untold = 0;
        }
    }

    private static String adviceFor(Item item, Collection<String> backendNames) {
        for (OptionList list : OptionList.values()) {
            if (Option.find(list, item.name()) != null) {
                return item.name() + " belongs in " + list.variable();
            }
        }
        List<String> names = new ArrayList<>();
        item.source().list().options().forEach(option -> names.add(option.itemName()));
        names.addAll(backendNames);
        return "did you mean " + Spelling.nearest(item.name(), names) + "?";
    }

    private boolean admit(Item item) {
        String key = item.source().list() + item.name() + "=" + item.value();
        if (told.contains(key)) {
            return false;
        }
        if (told.size() == MOST) {
            untold++;
            return false;
        }
        return told.add(key);
    }

    private void tell(Item item, String complaint) {
        sink.accept(item.source().origin() + ": " + complaint);
    }

    private static String quote(String text) {
        return "\"" + printable(text) + "\"";
    }

    /** Shortens text, and keeps it to one line with no terminal escapes. */
    static String printable(String text) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().limit(LONGEST_QUOTE).forEach(c -> shown.appendCodePoint(Character.isISOControl(c) ? '?' : c));
        return shown.length() < text.length() ? shown + "..." : shown.toString();
    }
}
