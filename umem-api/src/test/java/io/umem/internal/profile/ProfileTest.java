package io.umem.internal.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Inspector;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileTest {
    private record GivenSite(String cache, List<StackTraceElement> stack, long blocks, long bytes, boolean estimated)
            implements Inspector.Site {}

    private static final List<GivenSite> SITES = List.of(
            new GivenSite("big", stack("io.netty.buffer.Buffers.make app.Db.load app.Main.main"), 2, 5L << 32, true),
            new GivenSite("small", stack("app.Db.load app.Main.main"), 300, 4800, true),
            new GivenSite("a;b 7\né\033", List.of(), 1, 16, false));

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private static List<StackTraceElement> stack(String functions) {
        return Stream.of(functions.split(" ", -1))
                .map(function -> {
                    int dot = function.lastIndexOf('.');
                    return new StackTraceElement(
                            function.substring(0, dot), function.substring(dot + 1), "F.java", dot);
                })
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "app.A.m io.netty.channel.C.m app.B.m, app.A",
        "io.umem.netty.U.m io.netty.buffer.B.m io.netty.handler.H.m app.A.m, app.A",
        "io.umem.arrow.U.m org.apache.arrow.memory.B.m java.util.L.m org.apache.arrow.vector.V.m app.A.m, app.A",
        "io.grpc.shaded.io.netty.buffer.B.m io.grpc.S.m, io.grpc.S",
        "radio.netty.A.m app.B.m, radio.netty.A",
        "io.umem.netty.U.m io.netty.buffer.B.m io.netty.channel.C.m java.lang.Thread.run, io.netty.channel.C"
    })
    void aStackIsKnownByTheApplicationsFirstFrame(String functions, String type) {
        assertThat(Frames.caller(stack(functions))).startsWith(type + ".m(");
    }

    @Test
    void amongSamplesACacheWithNoneCountsOnlyIfItIsNeverSampled() throws IOException {
        Profile.of("", List.of(SITES.getLast(), new ExemptSite("rows", 2, 8192)), true)
                .writeCollapsed(out);
        assertThat(out.toString(UTF_8).lines()).containsExactly("[rows] 8192");
    }

    @Test
    void collapsedStacksAddUpAndKeepNamesOnOneLine() throws IOException {
        Profile.of("", SITES, false).writeCollapsed(out);
        assertThat(out.toString(UTF_8).lines())
                .containsExactly("[a\\u003bb 7\\u000aé\\u001b] 16", "app.Main.main;app.Db.load 21474841280");
    }

    @Test
    void underSamplingOnlySamplesCount() throws IOException {
        Profile.of("", SITES, true).writeCollapsedBlocks(out);
        assertThat(out.toString(UTF_8)).isEqualTo("app.Main.main;app.Db.load 302\n");
    }

    @Test
    void pprofHasEverySampleWithItsStackAndLabels() throws IOException {
        Profile.of("db", SITES, false).writePprof(out);

        Decoded profile = new Decoded(new GZIPInputStream(new ByteArrayInputStream(out.toByteArray())).readAllBytes());
        List<String> strings = profile.all(6).stream()
                .map(bytes -> new String((byte[]) bytes, UTF_8))
                .toList();
        Map<Long, Decoded> functions = profile.byId(5);
        Map<Long, Decoded> locations = profile.byId(4);
        List<String> samples = new ArrayList<>();
        for (Decoded sample : profile.messages(2)) {
            StringBuilder text = new StringBuilder(sample.all(2).toString());
            for (Object id : sample.all(1)) {
                Decoded line = locations.get((Long) id).messages(4).getFirst();
                Decoded function = functions.get(line.number(1));
                text.append(" " + function.text(2, strings) + "@" + function.text(4, strings) + ":" + line.number(2));
            }
            sample.messages(3)
                    .forEach(label -> text.append(" " + label.text(1, strings) + "=" + label.text(2, strings)));
            samples.add(text.toString());
        }

        assertThat(strings.getFirst()).isEmpty();
        assertThat(profile.messages(1))
                .map(type -> type.text(1, strings) + "/" + type.text(2, strings))
                .containsExactly("inuse_objects/count", "inuse_space/bytes");
        assertThat(samples)
                .containsExactly(
                        "[2, 21474836480] app.Db.load@F.java:6 app.Main.main@F.java:8 cache=big allocator=db",
                        "[300, 4800] app.Db.load@F.java:6 app.Main.main@F.java:8 cache=small allocator=db",
                        "[1, 16] [a;b 7\\u000aé\\u001b]@:0 cache=a;b 7\\u000aé\\u001b allocator=db");
    }

    /** A protocol buffer, read by field number. */
    private static final class Decoded {
        private final List<Map.Entry<Long, Object>> fields = new ArrayList<>();

        Decoded(byte[] bytes) {
            for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
                long key = varint(in);
                long number = varint(in);
                assertThat(key & 7).isIn(0L, 2L);
                byte[] content = new byte[(key & 7) == 2 ? (int) number : 0];
                in.get(content);
                fields.add(Map.entry(key >> 3, (key & 7) == 2 ? content : number));
            }
        }

        List<Object> all(long field) {
            return fields.stream()
                    .filter(entry -> entry.getKey() == field)
                    .map(Map.Entry::getValue)
                    .toList();
        }

        List<Decoded> messages(long field) {
            return all(field).stream().map(bytes -> new Decoded((byte[]) bytes)).toList();
        }

        Map<Long, Decoded> byId(long field) {
            return messages(field).stream().collect(Collectors.toMap(message -> message.number(1), message -> message));
        }

        long number(long field) {
            return (Long) all(field).getFirst();
        }

        String text(long field, List<String> strings) {
            return strings.get((int) number(field));
        }

        private static long varint(ByteBuffer in) {
            byte low = in.get();
            return low >= 0 ? low : (low & 0x7f) | (varint(in) << 7);
        }
    }
}
