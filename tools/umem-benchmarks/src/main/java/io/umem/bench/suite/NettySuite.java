package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.workload.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** umem's ByteBufAllocator against Netty's default one. */
final class NettySuite extends Suite {
    private static final String ON_LOOP = "/loop";
    private static final String OFF_LOOP = "/off-loop";
    private static final String ON_LOOP_UNSAFE = "/loop-unsafe";

    NettySuite() {
        super("netty", Pace.FORKED, """
                Direct buffers with leak detection off: on an event loop and on a plain thread with Unsafe off, as is Netty's
                default on JDK 25, and on an event loop with Unsafe on.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<String> noUnsafe = List.of("-Dio.netty.noUnsafe=true");
        List<Job> jobs = new ArrayList<>();
        addJobs(
                jobs,
                ON_LOOP,
                Stream.concat(JmhTask.ON_EVENT_LOOP.stream(), noUnsafe.stream()).toList());
        addJobs(jobs, OFF_LOOP, noUnsafe);
        addJobs(jobs, ON_LOOP_UNSAFE, JmhTask.ON_EVENT_LOOP);
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
        report.summary("speed over adaptive on an event loop, worst", worstSpeedup(results, ON_LOOP));
        report.summary("the same with Unsafe on", worstSpeedup(results, ON_LOOP_UNSAFE));
        report.summary("speed over adaptive off an event loop, worst", worstSpeedup(results, OFF_LOOP));
    }

    private static void addJobs(List<Job> jobs, String variant, List<String> flags) {
        for (String workload : Workload.BASIC) {
            for (Contender contender : List.of(Contender.UMEM_NETTY, Contender.NETTY_ADAPTIVE)) {
                jobs.add(new Job(workload + variant, contender, JmhTask.of(workload, contender, flags)));
            }
        }
    }

    private static double worstSpeedup(Results results, String variant) {
        return Extremes.lowest(
                Workload.BASIC,
                workload -> results.ratio(
                        workload + variant, Contender.NETTY_ADAPTIVE.label(), Contender.UMEM_NETTY.label()));
    }
}
