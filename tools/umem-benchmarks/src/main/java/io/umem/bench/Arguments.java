package io.umem.bench;

import io.umem.bench.allocator.CAllocator;
import io.umem.bench.probe.Probe;
import io.umem.bench.run.Effort;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line. */
@Command(
        name = "umem bench",
        sortOptions = false,
        usageHelpWidth = 110,
        description = "Measures umem beside other allocators, each in a JVM of its own.",
        footer = {
            "",
            "Examples:",
            "  ./umem bench                                      the nine loops, in about 4 minutes",
            "  ./umem bench programs -a umem,mimalloc3 -w load   one comparison, in seconds",
            "  ./umem bench published -f 3 --warmup 2000 -o DIR  the tables and charts of docs/performance.md",
            "",
            "The exit status is 1 if a measurement failed, and 2 for bad usage."
        })
final class Arguments {
    @Parameters(
            paramLabel = "SUITE",
            description = "Suites to run, 'published' for the figures of the manual, or 'all'. The default is 'speed'.")
    List<String> suites = new ArrayList<>();

    @Option(
            names = {"-a", "--allocator"},
            split = ",",
            paramLabel = "NAME",
            description = "Only these allocators or modes.")
    List<String> allocators = new ArrayList<>();

    @Option(
            names = {"-w", "--workload"},
            split = ",",
            paramLabel = "NAME",
            description = "Only these workloads.")
    List<String> workloads = new ArrayList<>();

    @Option(names = "--list", description = "List the suites, with their allocators and workloads.")
    boolean list;

    @Option(names = "--long", description = "Take 5 longer forks of each timing, and show their spread.")
    boolean thorough;

    @Option(
            names = {"-o", "--out"},
            paramLabel = "DIR",
            description = "Write each suite's Markdown, SVG charts and samples here.")
    @Nullable
    Path out;

    @Option(names = "--trace", paramLabel = "FILE", description = "Also replay this trace, as the workload 'trace'.")
    List<Path> traces = new ArrayList<>();

    @Option(
            names = {"-f", "--forks"},
            paramLabel = "N",
            description = "JVMs for each timing (1; 5 with --long).")
    @Nullable
    Integer forks;

    @Option(
            names = "--minutes",
            paramLabel = "N",
            description = "Run everything once, and then take only as many more of the forks as fit in this time.")
    @Nullable
    Integer minutes;

    @Option(names = "--warmup", paramLabel = "MS", description = "Warm-up in each fork (450; 900 with --long).")
    @Nullable
    Integer warmup;

    @Option(
            names = {"-i", "--iterations"},
            paramLabel = "N",
            description = "Iterations in each fork (40; 50 with --long).")
    @Nullable
    Integer iterations;

    @Option(names = "--time", paramLabel = "MS", description = "Length of an iteration (10).")
    @Nullable
    Integer time;

    @Option(
            names = {"-J", "--jvm"},
            paramLabel = "FLAG",
            description = "A flag for each measuring JVM, as in -J-Dumem.options=backend=mmap.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(
            names = "--shrink",
            paramLabel = "N",
            description = "Divide the memory, work and waiting of big measurements by N, to try them out.")
    @Nullable
    Integer shrink;

    @Option(names = "--plain-free", description = "Do not tell jemalloc and tcmalloc a block's size on free.")
    boolean plainFree;

    @Option(names = "--prof", paramLabel = "NAME", description = "Add a JMH profiler, such as stack. Implies -v.")
    List<String> profilers = new ArrayList<>();

    @Option(
            names = {"-v", "--verbose"},
            description = "Show what JMH and its forks print.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    Effort effort() {
        List<String> flags = new ArrayList<>(jvmFlags);
        if (plainFree) {
            flags.add("-D" + CAllocator.PLAIN_FREE + "=true");
        }
        if (shrink != null) {
            flags.add("-D" + Probe.SHRINK + "=" + positive("--shrink", shrink, 1));
        }
        return new Effort(
                positive("--forks", forks, thorough ? 5 : 1),
                positive("--warmup", warmup, thorough ? 900 : 450),
                positive("--iterations", iterations, thorough ? 50 : 40),
                positive("--time", time, 10),
                flags,
                profilers,
                verbose || !profilers.isEmpty());
    }

    Optional<Duration> timeLimit() {
        return minutes == null ? Optional.empty() : Optional.of(Duration.ofMinutes(positive("--minutes", minutes, 1)));
    }

    private static int positive(String option, @Nullable Integer given, int otherwise) {
        if (given != null && given < 1) {
            throw new IllegalArgumentException(option + " must be at least 1, not " + given);
        }
        return given == null ? otherwise : given;
    }
}
