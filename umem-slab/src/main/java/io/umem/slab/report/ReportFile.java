package io.umem.slab.report;

import io.umem.internal.ReportFormat;
import io.umem.internal.profile.Profile;
import io.umem.slab.monitor.Program;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/** Writes a report or a profile of some allocators. */
public final class ReportFile {
    private ReportFile() {}

    public static void write(Path file, ReportFormat format, Program program, List<Examination> allocators)
            throws IOException {
        switch (format) {
            case HTML -> Files.writeString(file, ReportPage.of(program, Instant.now(), allocators));
            case TEXT -> Files.write(file, ReportText.whole(program, allocators));
            case PPROF, COLLAPSED -> {
                Profile profile = Profile.join(
                        allocators.stream().map(Examination::profile).toList());
                try (OutputStream out = Files.newOutputStream(file)) {
                    if (format == ReportFormat.PPROF) {
                        profile.writePprof(out);
                    } else {
                        profile.writeCollapsed(out);
                    }
                }
            }
        }
    }
}
