package io.umem.cli.demo;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.umem.ObjectCache;
import io.umem.Umem;
import java.lang.foreign.MemorySegment;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts words from many threads at once. The words are spread over several tables, so that few threads wait. */
final class WordIndex implements AutoCloseable {
    private static final int TABLE_BITS = 5;
    private static final Comparator<Word> COMMONEST_FIRST =
            Comparator.comparingLong(Word::count).reversed().thenComparing(Word::text);

    private final ObjectCache entries;
    private final List<WordTable> tables;
    private final LongAdder words = new LongAdder();

    record Word(String text, long count) {}

    WordIndex(Umem umem) {
        ObjectCache cache = umem.cache("word_entry", WordTable.ENTRY).build();
        entries = cache;
        tables = Stream.generate(() -> new WordTable(umem, cache))
                .limit(1 << TABLE_BITS)
                .toList();
    }

    /** Counts every word of {@code files}, in lower case, and returns or throws once all the threads have stopped. */
    void addAll(TextFiles files, int threads) {
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            CompletableFuture.allOf(Stream.generate(() -> CompletableFuture.runAsync(() -> drain(files), pool))
                            .limit(threads)
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof OutOfMemoryError noMemory) {
                throw noMemory;
            }
            throw e;
        }
    }

    long words() {
        return words.sum();
    }

    long distinctWords() {
        return tables.stream().mapToLong(WordTable::size).sum();
    }

    List<Word> commonest(int limit) {
        TreeSet<Word> best = new TreeSet<>(COMMONEST_FIRST);
        for (WordTable table : tables) {
            table.forEach((text, count) -> {
                best.add(new Word(new String(text.toArray(JAVA_BYTE), UTF_8), count));
                if (best.size() > limit) {
                    best.pollLast();
                }
            });
        }
        return List.copyOf(best);
    }

    @Override
    public void close() {
        tables.forEach(WordTable::close);
        entries.close(); // which would throw if an entry had leaked
    }

    private void drain(TextFiles files) {
        try {
            for (String piece = files.next(); piece != null; piece = files.next()) {
                addWords(piece);
            }
        } finally {
            files.close(); // after a failure, this stops the other threads
        }
    }

    private void addWords(String piece) {
        int start = 0;
        while (start < piece.length()) {
            int end = TextFiles.endOfWord(piece, start);
            if (end > start) {
                String word = piece.substring(start, end).toLowerCase(Locale.ROOT);
                add(Normalizer.normalize(word, Normalizer.Form.NFC).getBytes(UTF_8)); // one spelling for accents
            }
            start = end + 1;
        }
    }

    private void add(byte[] word) {
        long hash = 0;
        for (byte b : word) {
            hash = (hash + b) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 32;
        }
        tables.get((int) (hash >>> (Long.SIZE - TABLE_BITS))).add(MemorySegment.ofArray(word), hash);
        words.increment();
    }
}
