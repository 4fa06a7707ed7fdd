package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.jmh.CrowdedBenchmark;
import io.umem.bench.report.Report;
import io.umem.bench.report.Table;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.run.Task;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Whether umem's speed survives other uses of it in the same process. */
final class CrowdedSuite extends Suite {

    CrowdedSuite() {
        super("crowded", Pace.FORKED, """
                umem alone; in a process that also uses an allocator with UMEM_DEBUG=default and six object caches (crowded);
                when that allocator has also been through the measured loop's own call sites (same-sites); and when it has
                only UMEM_DEBUG=lite, and so keeps the quickest way to the thread's cache for itself (second).
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String workload : Workload.BASIC) {
            jobs.add(new Job(workload, UMEM, JmhTask.of(workload, Contender.UMEM)));
            jobs.add(new Job(workload, "crowded", crowded(workload, "default", false)));
            jobs.add(new Job(workload, "same-sites", crowded(workload, "default", true)));
            jobs.add(new Job(workload, "second", crowded(workload, "lite", false)));
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.table(Table.ratios("Time over umem's alone", results, UMEM));
    }

    private static Task crowded(String workload, String debug, boolean sameCallSites) {
        Map<String, String> parameters =
                Map.of("workload", workload, "debug", debug, "sameCallSites", String.valueOf(sameCallSites));
        return new JmhTask(CrowdedBenchmark.class, "round", parameters, List.of());
    }
}
