package io.umem.bench;

import io.umem.bench.report.Report;
import io.umem.bench.run.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The folder of results, if there is one. It is rewritten after each fork, so a run that is stopped leaves what it has. */
final class Output {
    private final @Nullable Path folder;
    private final List<String> setting;
    private final Map<String, Report> reports = new LinkedHashMap<>();

    Output(@Nullable Path folder, List<String> setting) {
        this.folder = folder;
        this.setting = setting;
    }

    void save(String suite, Report report, Results results) throws IOException {
        if (folder != null) {
            reports.put(suite, report);
            report.write(folder, setting);
            Files.writeString(folder.resolve(suite + ".tsv"), results.toTsv());
            Report.writeDigest(folder, List.copyOf(reports.values()), setting);
        }
    }
}
