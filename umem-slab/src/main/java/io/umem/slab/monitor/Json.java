package io.umem.slab.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A JSON object being written. The text is printable ASCII, so that any name survives any terminal and encoding. */
final class Json {
    private final StringJoiner members = new StringJoiner(",", "{", "}");

    Json put(String name, long value) {
        return member(name, value);
    }

    Json put(String name, boolean value) {
        return member(name, value);
    }

    Json put(String name, @Nullable String value) {
        return member(name, value == null ? null : quote(value));
    }

    Json put(String name, @Nullable Json value) {
        return member(name, value);
    }

    /** Adds an address as a string, since many readers of JSON keep only 53 bits of a number. */
    Json putAddress(String name, long address) {
        return put(name, "0x" + Long.toHexString(address));
    }

    <T> Json putObjects(String name, List<T> items, Function<T, Json> toJson) {
        return putArray(name, items, item -> toJson.apply(item).toString());
    }

    Json putStrings(String name, List<?> items) {
        return putArray(name, items, item -> quote(String.valueOf(item)));
    }

    @Override
    public String toString() {
        return members.toString();
    }

    private <T> Json putArray(String name, List<T> items, Function<T, String> toText) {
        return member(name, items.stream().map(toText).collect(Collectors.joining(",", "[", "]")));
    }

    private Json member(String name, @Nullable Object text) {
        members.add(quote(name) + ":" + text);
        return this;
    }

    /** Half of a surrogate pair becomes a question mark, as strict readers refuse it even when it is escaped. */
    private static String quote(String raw) {
        String text = new String(raw.getBytes(UTF_8), UTF_8);
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\') {
                quoted.append('\\').append(c);
            } else if (c < ' ' || c > '~') {
                quoted.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                quoted.append(c);
            }
        }
        return quoted.append('"').toString();
    }
}
