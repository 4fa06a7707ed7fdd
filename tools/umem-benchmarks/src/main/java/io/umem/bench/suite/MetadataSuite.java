package io.umem.bench.suite;

import io.umem.bench.probe.MetadataProbe;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Estimate;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** The share of the Java heap that umem's records take, and how it and speed hold up as the heap grows. */
final class MetadataSuite extends Suite {
    private static final List<String> TINY = List.of("8", "32");
    private static final List<String> OTHERS = List.of("64", "1024", "16384", "262144");
    private static final List<String> FAMILIES = List.of(UMEM, "malloc");
    private static final List<String> LIVE_GIB = List.of("1", "10");

    MetadataSuite() {
        super("metadata", Pace.ONCE, """
                Grows a heap of one block size, given in bytes, to 1 GiB and then to 10 GiB live, through Umem and through Malloc.
                The time is that of freeing and allocating again 2,048 blocks that are scattered all over it.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String size : Stream.concat(TINY.stream(), OTHERS.stream()).toList()) {
            for (String family : FAMILIES) {
                // The serial collector's count of live bytes is exact, where G1's moves in regions.
                jobs.add(new Job(
                        size,
                        family,
                        new ProbeTask(
                                MetadataProbe.class,
                                List.of(family, size),
                                List.of("-Xmx2g", "-XX:+UseSerialGC", "-XX:MarkSweepAlwaysCompactCount=1"))));
            }
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.table(bySize("Java heap as a percentage of the live bytes", results, "share"));
        report.table(bySize("Nanoseconds an operation", results, "time"));
        report.summary("% of metadata, blocks below 64 B, worst", worstShare(results, TINY));
        report.summary("% of metadata, other blocks, worst", worstShare(results, OTHERS));
    }

    private static ResultTable bySize(String title, Results results, String metric) {
        Map<String, Function<String, Estimate>> columns = new LinkedHashMap<>();
        for (String family : FAMILIES) {
            for (String gib : LIVE_GIB) {
                columns.put(family + ", " + gib + " GiB", size -> results.get(size, family, metric + "-" + gib));
            }
        }
        return ResultTable.of(
                title,
                results.rows(),
                List.copyOf(columns.keySet()),
                (size, column) -> Figures.estimate(
                        Objects.requireNonNull(columns.get(column)).apply(size)));
    }

    private static double worstShare(Results results, List<String> sizes) {
        return Extremes.highest(
                sizes,
                size -> Extremes.highest(
                        FAMILIES,
                        family -> Extremes.highest(LIVE_GIB, gib -> results.value(size, family, "share-" + gib))));
    }
}
