package io.umem.bench.suite;

import io.umem.bench.jmh.CliffBenchmark;
import io.umem.bench.probe.MetadataProbe;
import io.umem.bench.report.Chart;
import io.umem.bench.report.Figures;
import io.umem.bench.report.Report;
import io.umem.bench.report.ResultTable;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import io.umem.bench.workload.Cliff;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Whether umem is as fast in other circumstances as it is when first, small and default. */
final class CliffSuite extends Suite {
    private static final String SCATTERED = "scattered";
    private static final String ONE_GIB = Cliff.ONE_GIB.label();
    private static final String TEN_GIB = Cliff.TEN_GIB.label();

    CliffSuite() {
        super("cliffs", Pace.FORKED, """
                The first, small, default allocator (umem) or Malloc, beside: the second and thirtieth that its thread uses; one
                whose thread also uses a debugging allocator and six object caches (crowded), even at the same call sites
                (same-sites); one with edited size classes; and one that already holds 1 or 10 GiB. Scattered frees and allocates
                again 2,048 blocks of 1 KiB that lie all over the heap.
                """);
    }

    @Override
    public List<String> otherNames() {
        return List.of("crowded");
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String workload : Workload.BASIC) {
            for (Cliff cliff : Cliff.values()) {
                Map<String, String> parameters = Map.of("workload", workload, "cliff", cliff.name());
                jobs.add(new Job(
                        workload, cliff.label(), new JmhTask(CliffBenchmark.class, "round", parameters, List.of())));
            }
        }
        jobs.add(new Job(SCATTERED, TEN_GIB, new ProbeTask(MetadataProbe.class, UMEM, "1024")));
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.table(ResultTable.of(
                "Nanoseconds an operation",
                results.columns(),
                Workload.BASIC,
                (cliff, workload) -> Figures.estimate(results.get(workload, cliff, Task.TIME))));
        report.chart(Chart.of("Nanoseconds an operation (lower is better)", results, Task.TIME));
        report.table(ResultTable.of(
                "Time over that of umem, or of malloc",
                results.columns(),
                Workload.BASIC,
                (cliff, workload) -> Figures.number(overBase(results, workload, cliff))));
        for (String workload : Workload.BASIC) {
            report.summary(workload + ": time at 10 GiB over that at 1 GiB", results.ratio(workload, TEN_GIB, ONE_GIB));
        }
        double small = results.get(SCATTERED, TEN_GIB, "time-1").shown();
        double big = results.get(SCATTERED, TEN_GIB, "time-10").shown();
        report.summary("scattered: nanoseconds at 1 GiB", small);
        report.summary("scattered: nanoseconds at 10 GiB", big);
        report.summary("scattered: time at 10 GiB over that at 1 GiB", big / small);
    }

    private static double overBase(Results results, String workload, String label) {
        return Arrays.stream(Cliff.values())
                .filter(cliff -> cliff.label().equals(label) && cliff != cliff.base())
                .mapToDouble(
                        cliff -> results.ratio(workload, label, cliff.base().label()))
                .findFirst()
                .orElse(Double.NaN);
    }
}
