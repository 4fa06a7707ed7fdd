package io.umem.bench.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The time for which a hypervisor has run something else on this machine's processors, when they had work. */
final class Steal {
    private static final int FIELD = 8;

    private Steal() {}

    /** Returns Linux's count of it, in hundredths of a second; elsewhere, always 0. */
    static long ticks() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/stat"))) {
            return ticksIn(lines.findFirst().orElse(""));
        } catch (IOException e) {
            return 0;
        }
    }

    static long ticksIn(String totals) {
        String[] fields = totals.split(" +", -1);
        return fields.length > FIELD ? Long.parseLong(fields[FIELD]) : 0;
    }
}
