package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.internal.ReportFormat;
import io.umem.internal.Text;
import io.umem.slab.monitor.Program;
import io.umem.slab.report.Examination;
import io.umem.slab.report.ReportFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The files of {@code report=}. The environment gives every allocator the same one, so each that ends writes it again with
 * those that ended before it.
 */
final class ExitFiles {
    private static final int KEPT = 64;
    private static final List<Ended> ENDED = new ArrayList<>();

    private record Ended(Path file, Examination examination) {}

    private ExitFiles() {}

    static synchronized void add(String pattern, Examination examination) {
        Program program = Program.current();
        String name = pattern.replace("%p", Long.toString(program.pid()));
        try {
            Path file = Path.of(name).toAbsolutePath();
            Path directory = requireNonNull(file.getParent());
            if (!Files.isDirectory(directory)) {
                Files.createDirectories(directory);
            }
            List<Examination> all = keep(directory.toRealPath().resolve(file.getFileName()), examination);
            ReportFile.write(file, requireNonNull(ReportFormat.of(name)), program, all);
            if (all.size() == 1) {
                System.err.println(Text.printable("umem: wrote " + file));
            }
        } catch (IOException | InvalidPathException e) {
            System.err.println(Text.printable("umem: cannot write " + name + ": " + e));
        }
    }

    /** Returns all that belongs in the file. */
    private static List<Examination> keep(Path file, Examination examination) {
        ENDED.add(new Ended(file, examination));
        List<Examination> all = ENDED.stream()
                .filter(ended -> ended.file.equals(file))
                .map(Ended::examination)
                .toList();
        if (ENDED.size() == KEPT) {
            ENDED.remove(leastTelling());
        }
        return all;
    }

    /** Returns the index of the oldest among those that have least to tell. An error tells more than a leak. */
    private static int leastTelling() {
        List<Integer> weights = ENDED.stream()
                .map(Ended::examination)
                .map(each -> (each.isHealthy() ? 0 : 2) + (each.sites().isEmpty() ? 0 : 1))
                .toList();
        return weights.indexOf(Collections.min(weights));
    }
}
