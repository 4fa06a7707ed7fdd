package io.umem.internal.options;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** Words the complaints about items: one line for each, however often it is repeated, and only so many in all. */
final class Warnings {
    static final int MOST = 20;

    private static final int LONGEST_QUOTE = 60;

    private final Consumer<String> sink;
    private final Set<String> told = new HashSet<>();
    private final List<String> lines = new ArrayList<>();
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
                ? "using " + option.withValue(syntax.omitted()) + " for " + item.quoted()
                : "ignoring " + item.quoted();
        tell(item, verdict + ": " + Advice.onValue(item, option));
    }

    /** Complains of an item in words that the caller has chosen. */
    void doubt(Item item, String complaint) {
        if (admit(item)) {
            tell(item, complaint);
        }
    }

    /** Complains of an item that is neither in the table nor among the names that the backend asked for. */
    void unknown(Item item, Collection<String> backendNames) {
        if (admit(item)) {
            tell(item, "ignoring unknown item " + item.quoted() + "; " + Advice.onName(item, backendNames));
        }
    }

    /** Is always told, since it changes where memory comes from. */
    void unknownBackend(Item item, Collection<String> found) {
        String name = item.value().toLowerCase(Locale.ROOT);
        tell(item, "ignoring unknown backend " + quote(item.value()) + "; " + Advice.onBackend(name, found));
    }

    void finish() {
        if (untold > 0) {
            say("ignoring " + untold + " more bad or unknown option items");
            untold = 0;
        }
    }

    void say(String line) {
        lines.add(line);
        sink.accept(line);
    }

    /** Returns all that has been said. */
    List<String> lines() {
        return lines;
    }

    private boolean admit(Item item) {
        String key = item.source().list() + item.aim() + item.name() + "=" + item.value();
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
        say(item.source().origin() + ": " + complaint);
    }

    static String quote(String text) {
        return "\"" + printable(text) + "\"";
    }

    /** Shortens text, and keeps it to one line with no terminal escapes. */
    static String printable(String text) {
        StringBuilder shown = new StringBuilder();
        for (int count = 0; count < LONGEST_QUOTE && shown.length() < text.length(); count++) {
            int c = text.codePointAt(shown.length());
            shown.appendCodePoint(Character.isISOControl(c) ? '?' : c);
        }
        return shown.length() < text.length() ? shown + "..." : shown.toString();
    }
}
