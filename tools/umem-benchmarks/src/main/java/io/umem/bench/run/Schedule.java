package io.umem.bench.run;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;

/** Runs jobs, and shows each as it ends. A job that fails is reported and left out, and the others go on. */
public final class Schedule {
    private static final long BYTES_AN_OVERLAPPED_JOB = 3L << 30;
    private static final long BYTES_A_FORK = 3L << 29;
    private static final int MOST_IN_TURNS = 12;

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
        int forks = pace == Pace.FORKED ? effort.forks() : 1;
        int runs = forks * jobs.size();
        Results results = new Results(jobs);
        progress.println(suite + ": " + runs + (runs == 1 ? " run" : " runs"));
        ExecutorService executor = Executors.newFixedThreadPool(
                switch (pace) {
                    case FORKED -> fitting(BYTES_A_FORK, MOST_IN_TURNS);
                    case ONCE -> 1;
                    case OVERLAPPED -> fitting(BYTES_AN_OVERLAPPED_JOB, 8);
                });
        try {
            int done = 0;
            for (int fork = 0; fork < forks; fork++) {
                for (List<Job> group : pace == Pace.FORKED ? groups(jobs) : List.of(jobs)) {
                    Turns turns = new Turns();
                    List<Future<Map<String, Double>>> outcomes = group.stream()
                            .map(job -> executor.submit(() -> pace == Pace.FORKED
                                    ? inTurn(job, turns)
                                    : job.task().run(effort)))
                            .toList();
                    for (int i = 0; i < group.size(); i++) {
                        Job job = group.get(i);
                        String outcome = collect(job, outcomes.get(i), results);
                        progress.printf(
                                Locale.ROOT,
                                "[%3d/%d] %-20s %-15s %s%n",
                                ++done,
                                runs,
                                job.row(),
                                job.column(),
                                outcome);
                    }
                }
            }
        } finally {
            executor.shutdownNow();
        }
        return results;
    }

    /** Returns the jobs that take turns with each other: all of them if they are few, and otherwise each row's. */
    static List<List<Job>> groups(List<Job> jobs) {
        if (jobs.size() <= MOST_IN_TURNS) {
            return List.of(jobs);
        }
        return List.copyOf(jobs.stream()
                .collect(Collectors.groupingBy(Job::row, LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    private Map<String, Double> inTurn(Job job, Turns turns) throws IOException, InterruptedException {
        turns.take();
        try {
            return job.task().run(effort, turns);
        } finally {
            turns.give();
        }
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

    private static int fitting(long bytesEach, int most) {
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return Math.clamp(memory / bytesEach, 1, most);
    }
}
