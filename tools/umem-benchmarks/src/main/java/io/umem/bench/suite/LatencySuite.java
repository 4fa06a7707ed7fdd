package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.LatencyProbe;
import io.umem.bench.report.Chart;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.Estimate;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The slowest operations. */
final class LatencySuite extends Suite {

    LatencySuite() {
        super("latency", Pace.FORKED, """
                Each free and allocation of churn, timed together. The figures include reading the clock, and move in its
                steps. umem's maintenance runs every 100 ms instead of every 10 s, and the run fails if it does not.
                """);
    }

    @Override
    public List<Job> jobs() {
        return Stream.concat(Stream.of(Contender.UMEM), Contender.cPeers().stream())
                .map(contender -> new Job("churn", contender, new ProbeTask(LatencyProbe.class, contender.name())))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        List<String> quantiles = List.of("p50", "p99", "p99.9", "p99.99", "max");
        BiFunction<String, String, Estimate> figures = (quantile, column) -> results.get("churn", column, quantile);
        String title = "Nanoseconds an operation on churn, by percentile";
        report.table(ResultTable.of(title, quantiles, results.columns(), figures.andThen(Figures::estimate)));
        report.chart(new Chart(title, quantiles.subList(1, 4), results.columns(), figures));
        report.summary(
                "p99.9 over the best C peer's",
                results.value("churn", UMEM, "p99.9") / Extremes.bestCPeer(results, "churn", "p99.9"));
        Estimate passes = results.get("churn", UMEM, "passes");
        if (passes.measured()) {
            report.note("Maintenance made " + Math.round(passes.value()) + " passes during a measurement.");
        }
        Extremes.noteAbsentPeers(results, report, "p99.9");
    }
}
