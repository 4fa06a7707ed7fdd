package io.umem.bench.run;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/** Runs jobs, and shows each as it ends. A job that fails is reported and left out, and the others go on. */
public final class Schedule {
    private static final long BYTES_AN_OVERLAPPED_JOB = 3L << 30;

    private final Effort effort;
    private final PrintStream progress;
    private int failures;

    public Schedule(Effort effort, PrintStream progress) {
        this.effort = effort;
        this.progress = progress;
    }

    public int failures() {
        return failures;
    }

    public Results run(String suite, List<Job> jobs, Pace pace) throws InterruptedException {
        List<Job> order = interleave(jobs, pace == Pace.FORKED ? effort.forks() : 1);
        Results results = new Results(jobs);
        progress.println(suite + ": " + order.size() + (order.size() == 1 ? " run" : " runs"));
        ExecutorService executor = Executors.newFixedThreadPool(pace == Pace.OVERLAPPED ? overlap() : 1);
        try {
            List<Future<Map<String, Double>>> outcomes = order.stream()
                    .map(job -> executor.submit(() -> job.task().run(effort)))
                    .toList();
            for (int i = 0; i < order.size(); i++) {
                Job job = order.get(i);
                String outcome = collect(job, outcomes.get(i), results);
                progress.printf(
                        Locale.ROOT,
                        "[%3d/%d] %-20s %-15s %s%n",
                        i + 1,
                        order.size(),
                        job.row(),
                        job.column(),
                        outcome);
            }
        } finally {
            executor.shutdownNow();
        }
        return results;
    }

    /** Goes through all the jobs once for each fork, backwards every other time, so that a drift favours none. */
    static List<Job> interleave(List<Job> jobs, int forks) {
        return IntStream.range(0, forks)
                .mapToObj(fork -> fork % 2 == 0 ? jobs : jobs.reversed())
                .flatMap(List::stream)
                .toList();
    }

    private String collect(Job job, Future<Map<String, Double>> outcome, Results results) throws InterruptedException {
        try {
            Map<String, Double> metrics = outcome.get();
            results.add(job, metrics);
            Double time = metrics.get(Task.TIME);
            return time == null ? "done" : String.format(Locale.ROOT, "%,10.1f ns", time);
        } catch (ExecutionException e) {
            failures++;
            return "FAILED: " + (e.getCause() instanceof IOException failure ? failure.getMessage() : e.getCause());
        }
    }

    private static int overlap() {
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return Math.clamp(memory / BYTES_AN_OVERLAPPED_JOB, 1, 8);
    }
}
