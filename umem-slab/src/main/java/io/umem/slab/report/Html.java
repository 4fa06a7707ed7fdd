package io.umem.slab.report;

import io.umem.internal.Text;
import java.util.Arrays;

/** Markup being written. Values get in only through {@link #add}, which escapes every one. */
final class Html {
    private final StringBuilder text = new StringBuilder();

    /** Appends {@code markup}, a constant in which each {@code %s} stands for a value, as text or in quotes. */
    @SuppressWarnings("AnnotateFormatMethod")
    void add(String markup, Object... values) {
        text.append(markup.formatted(Arrays.stream(values).map(Html::escape).toArray()))
                .append('\n');
    }

    @Override
    public String toString() {
        return text.toString();
    }

    private static String escape(Object value) {
        return Text.printable(String.valueOf(value))
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
