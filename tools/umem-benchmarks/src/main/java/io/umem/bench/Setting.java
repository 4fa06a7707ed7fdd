package io.umem.bench;

import io.umem.bench.run.Effort;
import io.umem.bench.run.Peers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Says where and how figures were measured, without which they mean little. */
final class Setting {
    private static final Path HUGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");

    private Setting() {}

    static List<String> describe(Effort effort, Peers peers) throws IOException {
        List<String> lines = new ArrayList<>();
        lines.add("%s, %s cores, %s %s, %s %s"
                .formatted(
                        processor(),
                        Runtime.getRuntime().availableProcessors(),
                        System.getProperty("os.name"),
                        System.getProperty("os.arch"),
                        System.getProperty("java.vm.name"),
                        Runtime.version()));
        if (Files.isReadable(HUGE_PAGES)) {
            lines.add("transparent huge pages: "
                    + Files.readString(HUGE_PAGES).strip().replaceAll(".*\\[|].*", ""));
        }
        lines.addAll(peers.found());
        lines.add("a loop's time is the geometric mean of up to %s iterations of at least %s ms, after %s ms of warm-up"
                .formatted(effort.iterations(), effort.iterationMillis(), effort.warmupMillis()));
        if (!effort.jvmFlags().isEmpty()) {
            lines.add("extra JVM flags: " + String.join(" ", effort.jvmFlags()));
        }
        return lines;
    }

    private static String processor() throws IOException {
        Path cpuinfo = Path.of("/proc/cpuinfo");
        List<String> lines = Files.isReadable(cpuinfo) ? Files.readAllLines(cpuinfo) : List.of();
        return lines.stream()
                .filter(line -> line.startsWith("model name"))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse("unknown processor");
    }
}
