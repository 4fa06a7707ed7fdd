package io.umem.cli.demo;

import static io.umem.internal.Text.bytes;
import static io.umem.internal.Text.count;

import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.cli.console.Failure;
import io.umem.cli.console.StatsTables;
import io.umem.cli.console.Subcommand;
import io.umem.cli.console.Table;
import io.umem.internal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes an allocator, builds an index in it, shows both, and gives the memory back. */
@Command(
        name = "demo",
        description = {
            "Build an off-heap word index of files, on all cores.",
            "A word is a run of letters and digits, in lower case. Files are read as UTF-8, or as their byte-order"
                    + " mark says. Try it with UMEM_OPTIONS=backend=mmap."
        })
public final class DemoCommand extends Subcommand {
    @Parameters(
            paramLabel = "FILE|DIR",
            description = "What to index (default: umem's own sources, or from the bare jar, the Java sources here).")
    List<Path> paths = List.of();

    @Option(names = "--top", paramLabel = "N", description = "How many words to show (default: 10).")
    int top = 10;

    private volatile boolean skippedAFile;

    DemoCommand() {}

    @Override
    public Integer call() {
        require(top >= 0, "--top cannot be negative");
        require(!paths.contains(Path.of("")), "a file's name cannot be empty");
        List<Path> files = paths.isEmpty() ? ownSources() : FileFinder.find(paths, _ -> true, this::skip);
        try (Umem umem = Umem.builder().build()) {
            try (WordIndex index = new WordIndex(umem)) {
                fill(index, files);
                show(index, umem.stats());
            } catch (OutOfMemoryError e) {
                UmemStats stats = umem.stats();
                throw new Failure("out of memory: %s (umem had committed up to %s, and max_memory is %s)"
                        .formatted(e.getMessage(), bytes(stats.peakCommittedBytes()), bytes(stats.maxMemory())));
            }
            umem.reap(); // now, where the allocator's own thread would take some seconds
            UmemStats stats = umem.stats();
            out().printf(
                            "%nCommitted on the %s backend: %s at the peak, %s after freeing.%n",
                            stats.backend(), bytes(stats.peakCommittedBytes()), bytes(stats.committedBytes()));
        }
        return skippedAFile ? FAILED : OK;
    }

    private void fill(WordIndex index, List<Path> files) {
        int threads = Runtime.getRuntime().availableProcessors();
        try (TextFiles text = new TextFiles(files, this::skip)) {
            index.addAll(text, threads);
            List<Path> notText = text.notText();
            if (!notText.isEmpty()) {
                String others = notText.size() == 1 ? "" : " and " + count(notText.size() - 1, "other file");
                warn(notText.getFirst() + others + ": not all UTF-8 text; the other bytes were read as spaces");
            }
        }
        out().printf(
                        "Indexed %s (%s distinct) from %s on %s.%n",
                        count(index.words(), "word"),
                        count(index.distinctWords()),
                        count(files.size(), "file"),
                        count(threads, "thread"));
    }

    private void show(WordIndex index, UmemStats stats) {
        Table words = new Table("word", ">count");
        index.commonest(top).forEach(word -> words.add(word.text(), count(word.count())));
        for (Table table : List.of(words, StatsTables.caches(stats), StatsTables.arenas(stats))) {
            out().println();
            table.print(out());
        }
    }

    private List<Path> ownSources() {
        Path home = Path.of(System.getProperty("umem.home", "."));
        return FileFinder.find(
                List.of(home), file -> home.relativize(file).toString().matches("(?!.*/target/).*\\.java"), this::skip);
    }

    private void skip(Path file, IOException e) {
        skippedAFile = true;
        warn(file + ": " + Failure.reason(e));
    }

    private void warn(String message) {
        err().println("umem: " + Text.printable(message));
    }
}
