package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.ApplicationProbe;
import io.umem.bench.report.Chart;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Metric;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Estimate;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.ResidentTask;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Three applications, each on umem and on what its users run today. */
final class ApplicationSuite extends Suite {
    private static final String THROUGHPUT = "throughput";
    private static final List<Metric> METRICS = List.of(
            new Metric(THROUGHPUT, "requests a second"),
            new Metric("p99", "p99, microseconds"),
            new Metric("peak", "peak RSS, MiB"),
            new Metric("idle", "idle RSS, MiB"));

    /** The Java heap is resident from the start, so it adds the same to every figure. The rest let Arrow and Netty work. */
    private static final List<String> FLAGS = List.of(
            "-Xms256m",
            "-Xmx256m",
            "-XX:+AlwaysPreTouch",
            "-XX:MaxDirectMemorySize=4g",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "-Dio.netty.tryReflectionSetAccessible=true");

    ApplicationSuite() {
        super("applications", Pace.IDLING, """
                A Netty HTTP server on loopback that echoes bodies of 200 B to 4 MiB (http); Arrow record batches that are built,
                written, read back and dropped (arrow); and a full cache of 4 GiB whose sizes shift half-way (cache).
                RSS is that of the whole process, with its Java heap of 256 MiB; idle RSS is read 30 seconds after the load.
                """);
    }

    @Override
    public boolean publishes(Job job) {
        return true;
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (Contender contender : List.of(Contender.UMEM, Contender.NETTY_ADAPTIVE, Contender.NETTY_POOLED)) {
            jobs.add(new Job("http", contender, task("http", contender.label(), 1)));
        }
        for (String allocator : List.of(UMEM, "arrow-netty", "arrow-unsafe")) {
            jobs.add(new Job("arrow", allocator, task("arrow", allocator, 1)));
        }
        for (Contender contender :
                List.of(Contender.UMEM, Contender.MIMALLOC3, Contender.TCMALLOC, Contender.JEMALLOC)) {
            jobs.add(new Job("cache", contender, task("cache", contender.label(), 8)));
        }
        return jobs;
    }

    private static Task task(String application, String allocator, int gibibytes) {
        return new ResidentTask(
                new ProbeTask(ApplicationProbe.class, List.of(application, allocator), FLAGS), gibibytes);
    }

    @Override
    public void report(Results results, Report report) {
        report.table(table(results));
        Map<String, Function<String, Estimate>> panels = new LinkedHashMap<>();
        for (Metric metric : METRICS) {
            for (String row : results.rows()) {
                panels.put(row + ": " + metric.caption(), column -> results.get(row, column, metric.key()));
            }
        }
        report.chart(new Chart(
                "Applications (more requests are better; for the rest, lower is better)",
                List.copyOf(panels.keySet()),
                results.columns(),
                (panel, column) -> Objects.requireNonNull(panels.get(panel)).apply(column)));
    }

    private ResultTable table(Results results) {
        List<String> header = new ArrayList<>(List.of(""));
        METRICS.forEach(metric -> header.add(metric.caption()));
        header.add(2, "umem / this");
        List<List<String>> lines = new ArrayList<>(List.of(header));
        for (Job job : jobs()) {
            Estimate throughput = results.get(job.row(), job.column(), THROUGHPUT);
            if (throughput.measured()) {
                List<String> line = new ArrayList<>(List.of(job.row() + ", " + job.column()));
                METRICS.forEach(
                        metric -> line.add(Figures.estimate(results.get(job.row(), job.column(), metric.key()))));
                line.add(
                        2,
                        Figures.number(results.get(job.row(), UMEM, THROUGHPUT).shown() / throughput.shown()));
                lines.add(line);
            }
        }
        return new ResultTable("Throughput, the time that 99 requests in 100 stay within, and resident memory", lines);
    }
}
