package io.umem.internal.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.umem.internal.profile.Profile.Entry;
import io.umem.internal.profile.Profile.Frame;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;

/** Writes a profile as the protocol buffer of pprof's {@code profile.proto}, whose field numbers the comments name. */
final class Pprof {
    private static final int SAMPLE_TYPE = 1;
    private static final int SAMPLE = 2;
    private static final int MAPPING = 3;
    private static final int LOCATION = 4;
    private static final int FUNCTION = 5;
    private static final int STRING_TABLE = 6;
    private static final int TIME_NANOS = 9;
    private static final int PERIOD_TYPE = 11;
    private static final int DEFAULT_SAMPLE_TYPE = 14;

    private final Message profile = new Message();
    private final Map<String, Integer> strings = new LinkedHashMap<>(Map.of("", 0));
    private final Map<Frame, Integer> locations = new LinkedHashMap<>();
    private final Map<Frame, Integer> functions = new LinkedHashMap<>();

    private Pprof() {}

    static void write(Profile profile, OutputStream out) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
            new Pprof().encode(profile).bytes.writeTo(gzip);
        }
        packed.writeTo(out);
    }

    private Message encode(Profile source) {
        profile.put(SAMPLE_TYPE, pair("inuse_objects", "count"))
                .put(SAMPLE_TYPE, pair("inuse_space", "bytes"))
                .put(PERIOD_TYPE, pair("space", "bytes"))
                .put(DEFAULT_SAMPLE_TYPE, string("inuse_space"))
                .put(TIME_NANOS, TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()));
        // id, filename, has_functions, has_filenames, has_line_numbers: so that pprof looks for no binary
        profile.put(
                MAPPING,
                new Message()
                        .put(1, 1)
                        .put(5, string("umem"))
                        .put(7, 1)
                        .put(8, 1)
                        .put(9, 1));
        source.entries().forEach(entry -> profile.put(SAMPLE, sample(entry)));
        locations.forEach((frame, id) -> {
            int function =
                    functions.computeIfAbsent(new Frame(frame.function(), frame.file(), 0), _ -> functions.size() + 1);
            // id, mapping_id, line { function_id, line }
            Message line = new Message().put(1, function).put(2, frame.line());
            profile.put(LOCATION, new Message().put(1, id).put(2, 1).put(4, line));
        });
        // id, name, filename
        functions.forEach((frame, id) -> profile.put(
                FUNCTION,
                new Message().put(1, id).put(2, string(frame.function())).put(4, string(frame.file()))));
        strings.keySet().forEach(text -> profile.put(STRING_TABLE, text.getBytes(UTF_8)));
        return profile;
    }

    /** Its fields are location_id, value and label. */
    private Message sample(Entry entry) {
        Message sample = new Message();
        entry.stack().forEach(frame -> sample.put(1, locations.computeIfAbsent(frame, _ -> locations.size() + 1)));
        sample.put(2, entry.blocks()).put(2, entry.bytes()).put(3, pair("cache", entry.cache()));
        return entry.allocator().isEmpty() ? sample : sample.put(3, pair("allocator", entry.allocator()));
    }

    /** Makes a value's type and unit, or a label's key and text. */
    private Message pair(String first, String second) {
        return new Message().put(1, string(first)).put(2, string(second));
    }

    private int string(String text) {
        return strings.computeIfAbsent(text, _ -> strings.size());
    }

    /** A protocol buffer being written. */
    private static final class Message {
        private static final int LENGTH_DELIMITED = 2;

        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        Message put(int field, long number) {
            varint((long) field << 3);
            varint(number);
            return this;
        }

        Message put(int field, Message message) {
            return put(field, message.bytes.toByteArray());
        }

        Message put(int field, byte[] content) {
            varint(((long) field << 3) | LENGTH_DELIMITED);
            varint(content.length);
            bytes.writeBytes(content);
            return this;
        }

        private void varint(long number) {
            long rest = number;
            for (; (rest >>> 7) != 0; rest >>>= 7) {
                bytes.write((int) rest | 0x80);
            }
            bytes.write((int) rest);
        }
    }
}
