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
import java.util.List;

/**
 * The files of {@code report=}. The environment gives every allocator the same one, so each that ends writes it again with
 * those that ended before it.
 */
final class ExitFiles {
    private static final int KEPT = 64;
    private static final List<Ended> ENDED = new ArrayList<>();

    private record Ended(String file, Examination examination) {}

    private ExitFiles() {}

    static synchronized void add(String pattern, Examination examination) {
        Program program = Program.current();
        String name = pattern.replace("%p", Long.toString(program.pid()));
        if (ENDED.size() == KEPT) {
            ENDED.remove(leastTelling());
        }
        ENDED.add(new Ended(name, examination));
        List<Examination> all = ENDED.stream()
                .filter(ended -> ended.file.equals(name))
                .map(Ended::examination)
                .toList();
        try {
            Path file = Path.of(name).toAbsolutePath();
            Path directory = requireNonNull(file.getParent());
            if (!Files.isDirectory(directory)) {
                Files.createDirectories(directory);
            }
            ReportFile.write(file, requireNonNull(ReportFormat.of(name)), program, all);
            if (all.size() == 1) {
                System.err.println(Text.printable("umem: wrote " + file));
            }
        } catch (IOException | InvalidPathException e) {
            System.err.println(Text.printable("umem: cannot write " + name + ": " + e));
        }
    }

    /** Returns the index of the oldest that has no error and no block, or else of the oldest. */
    private static int leastTelling() {
        for (int i = 0; i < ENDED.size(); i++) {
            Examination examination = ENDED.get(i).examination;
            if (examination.isHealthy() && examination.sites().isEmpty()) {
                return i;
            }
        }
        return 0;
    }
}
