package io.umem.bench.run;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.umem.bench.allocator.CLibrary;
import io.umem.bench.workload.Workload;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Pair, batch or churn on mimalloc from C, by {@code driver.c}, which is compiled on the spot. */
public record CDriverTask(String workload, String compiler) implements Task {
    /** Uses the compiler that {@code CC} names, or else {@code cc}. */
    public CDriverTask(String workload) {
        this(workload, System.getenv().getOrDefault("CC", "cc"));
    }

    @Override
    public Optional<String> obstacle() throws InterruptedException {
        try {
            Child.output(new ProcessBuilder(compiler, "--version"));
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of("there is no C compiler '" + compiler + "': install the Debian package gcc, or set CC");
        }
    }

    @Override
    public Map<String, Double> run(Effort effort) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("umem-bench");
        Path source = folder.resolve("driver.c");
        Path driver = folder.resolve("driver");
        Path steps = folder.resolve("steps");
        try (InputStream in = CDriverTask.class.getResourceAsStream("driver.c")) {
            Files.copy(Objects.requireNonNull(in), source);
            Files.write(steps, MemorySegment.ofArray(Workload.steps(workload)).toArray(JAVA_BYTE));
            Child.output(command(compiler, "-O2", "-fno-plt", "-o", driver, source, "-l:" + CLibrary.MIMALLOC.file()));
            ProcessBuilder run = command(
                    driver, workload, steps, effort.warmupMillis() / 4, effort.iterations(), effort.iterationMillis());
            Estimate time =
                    Objects.requireNonNull(Child.metrics(run, () -> {}).get(TIME), "the driver printed no time");
            return Map.of(TIME, time.value(), FASTEST_TIME, time.low());
        } finally {
            for (Path path : List.of(source, driver, steps, folder)) {
                Files.deleteIfExists(path);
            }
        }
    }

    private static ProcessBuilder command(Object... words) {
        return new ProcessBuilder(Arrays.stream(words).map(String::valueOf).toList());
    }
}
