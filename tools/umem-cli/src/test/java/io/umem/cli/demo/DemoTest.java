package io.umem.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import io.umem.cli.Run;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemoTest {
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}]++");

    @TempDir
    Path directory;

    @Test
    void countsAsAHashMapDoes() throws IOException {
        Random random = new Random(1);
        byte[] noise = new byte[300_000];
        random.nextBytes(noise);
        List<String> parts = List.of("a", "B", "7", "é", "e\u0301", "語", "𐐀", "😀", " ", "\r\n", "_");
        String prose =
                random.ints(400_000, 0, parts.size()).mapToObj(parts::get).collect(Collectors.joining());
        String huge = "x".repeat(1_000_000);
        List<Path> files = List.of(
                Files.write(directory.resolve("noise"), noise),
                Files.writeString(directory.resolve("prose"), prose),
                Files.writeString(directory.resolve("empty"), ""),
                Files.writeString(directory.resolve("huge"), huge + " " + huge + "y " + huge),
                Files.writeString(directory.resolve("pairs"), "a" + "𐐀".repeat(100_000)));
        Map<String, Long> expected = new HashMap<>();
        for (Path file : files) {
            WORD.matcher(new String(Files.readAllBytes(file), UTF_8))
                    .results()
                    .forEach(word -> expected.merge(
                            Normalizer.normalize(word.group().toLowerCase(Locale.ROOT), Normalizer.Form.NFC),
                            1L,
                            Long::sum));
        }

        try (Umem umem = Umem.builder().ignoreEnvironment().build()) {
            try (WordIndex index = new WordIndex(umem)) {
                index.addAll(strictly(files), 4);
                Map<String, Long> counted = index.commonest(Integer.MAX_VALUE).stream()
                        .collect(Collectors.toMap(WordIndex.Word::text, WordIndex.Word::count));
                assertThat(counted.equals(expected)).isTrue();
                assertThat(index.distinctWords()).isEqualTo(expected.size());
            }
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void readsWhatAByteOrderMarkDeclares(String charset) throws IOException {
        Path file =
                Files.writeString(directory.resolve("f"), "\ufeffCafé, cafe\u0301\r\ntea", Charset.forName(charset));
        Run run = Run.umem("demo", file);
        assertThat(run.out()).contains("3 words (2 distinct)").containsPattern("café +2\ntea +1\n");
        assertThat(run.err()).isEmpty();
    }

    @Test
    void indexesTheSourcesOnEitherBackend() {
        for (String backend : List.of("sbrk", "mmap")) {
            Run run = Run.withOptions("backend=" + backend, "demo");
            assertThat(run.status()).isZero();
            assertThat(run.err()).isEmpty();
            assertThat(run.out()).contains("\nimport ", "\nword_entry ", "\narena ", "on the " + backend + " backend");
        }
    }

    @Test
    void followsNamedLinksButNoLoop() throws IOException {
        Files.writeString(directory.resolve("f"), "once");
        Path loop = Files.createSymbolicLink(directory.resolve("loop"), directory);
        Path knot = Files.createSymbolicLink(directory.resolve("knot"), Path.of("knot"));
        assertThat(Run.umem("demo", loop).out()).contains("1 word (1 distinct) from 1 file");
        assertThat(Run.umem("demo", knot).err()).hasLineCount(1).contains("knot: ", "symbolic link");
    }

    @Test
    void aMissingFileGetsOneLine() {
        Path missing = directory.resolve("missing");
        assertThat(Run.umem("demo", directory, missing))
                .isEqualTo(new Run(3, "", "umem: " + missing + ": no such file or directory\n"));
    }

    @Test
    void anUnreadableFileIsReportedAndTheRestAreRead() throws IOException {
        List<Path> skipped = new ArrayList<>();
        List<Path> files = List.of(directory, Files.writeString(directory.resolve("f"), "still read"));
        try (TextFiles text = new TextFiles(files, (file, _) -> skipped.add(file))) {
            StringBuilder all = new StringBuilder();
            for (String piece = text.next(); piece != null; piece = text.next()) {
                all.append(piece);
            }
            assertThat(all).hasToString("still read");
        }
        assertThat(skipped).containsExactly(directory);
    }

    @Test
    void runningOutOfMemoryIsExplainedAndLeaksNothing() throws IOException {
        String words = IntStream.range(0, 100_000).mapToObj(Integer::toString).collect(Collectors.joining(" "));
        Path file = Files.writeString(directory.resolve("f"), words);
        Run run = Run.withOptions("max_memory=1m", "demo", file);
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.err()).hasLineCount(1).contains("out of memory", "max_memory is 1.0 MiB");

        try (Umem umem = Umem.builder().ignoreEnvironment().maxMemory(1 << 20).build()) {
            try (WordIndex index = new WordIndex(umem)) {
                assertThatThrownBy(() -> index.addAll(strictly(List.of(file)), 4))
                        .isInstanceOf(OutOfMemoryError.class);
            }
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    private static TextFiles strictly(List<Path> files) {
        return new TextFiles(files, (_, e) -> {
            throw new AssertionError(e);
        });
    }
}
