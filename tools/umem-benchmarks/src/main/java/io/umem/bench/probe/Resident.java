package io.umem.bench.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** How much of this process is in memory, as Linux counts it. */
public final class Resident {
    /** Where the figures come from. */
    public static final Path STATUS = Path.of("/proc/self/status");

    private Resident() {}

    static long bytes() throws IOException {
        return read("VmRSS:");
    }

    /** Returns the most that has ever been resident. */
    static long peakBytes() throws IOException {
        return read("VmHWM:");
    }

    private static long read(String field) throws IOException {
        String line = Files.readAllLines(STATUS).stream()
                .filter(text -> text.startsWith(field))
                .findFirst()
                .orElseThrow();
        return 1024 * Long.parseLong(line.replaceAll("\\D", ""));
    }
}
