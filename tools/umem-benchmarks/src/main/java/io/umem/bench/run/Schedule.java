package io.umem.bench.run;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/** Runs jobs, and shows each as it ends. A job that fails is reported and left out, and the others go on. */
public final class Schedule {
    private static final long BYTES_AN_OVERLAPPED_JOB = 3L << 30;
    private static final long BYTES_A_FORK = 3L << 29;
    private static final int MOST_IN_TURNS = 12;

    private final Effort effort;
    private final PrintStream progress;

    /** Half of the machine's memory: a virtual machine's host may not have all that it promised. */
    private final int usableGibibytes = fitting(2L << 30, Integer.MAX_VALUE);

    private final Semaphore room = new Semaphore(usableGibibytes);
    private int failures;

    public Schedule(Effort effort, PrintStream progress) {
        this.effort = effort;
        this.progress = progress;
    }

    public int failures() {
        return failures;
    }

    /** Runs each job once, and adds what it measured to {@code results}. */
    public void runFork(String title, List<Job> jobs, Pace pace, Results results) throws InterruptedException {
        progress.println(title + ": " + jobs.size() + (jobs.size() == 1 ? " run" : " runs"));
        ExecutorService executor = Executors.newFixedThreadPool(
                switch (pace) {
                    case FORKED -> fitting(bytesAFork(jobs), MOST_IN_TURNS);
                    case IDLING -> Math.max(1, jobs.size());
                    case ONCE -> 1;
                    case OVERLAPPED -> fitting(BYTES_AN_OVERLAPPED_JOB, 8);
                });
        try {
            int done = 0;
            for (List<Job> group : pace == Pace.FORKED ? groups(jobs) : List.of(jobs)) {
                Turns turns = new Turns();
                List<Future<Map<String, Double>>> outcomes = new ArrayList<>();
                for (Job job : group) {
                    outcomes.add(executor.submit(
                            switch (pace) {
                                case FORKED -> () -> inTurn(job, turns);
                                case IDLING -> admit(job, turns);
                                case ONCE, OVERLAPPED -> () -> job.task().run(effort);
                            }));
                }
                for (int i = 0; i < group.size(); i++) {
                    Job job = group.get(i);
                    String outcome = collect(job, outcomes.get(i), results);
                    progress.printf(
                            Locale.ROOT,
                            "[%3d/%d] %-20s %-15s %s%n",
                            ++done,
                            jobs.size(),
                            job.row(),
                            job.column(),
                            outcome);
                }
            }
        } finally {
            executor.shutdownNow();
        }
    }

    /** Waits until there is memory for a job and every earlier one is idle, and returns the run that gives both back. */
    private Callable<Map<String, Double>> admit(Job job, Turns turns) throws InterruptedException {
        int gibibytes = Math.min(job.task().gibibytes(), usableGibibytes);
        room.acquire(gibibytes);
        turns.take();
        AtomicBoolean hasTurn = new AtomicBoolean(true);
        Runnable giveTurn = () -> {
            if (hasTurn.getAndSet(false)) {
                turns.give();
            }
        };
        return () -> {
            try {
                return job.task().runThenIdle(effort, giveTurn);
            } finally {
                giveTurn.run();
                room.release(gibibytes);
            }
        };
    }

    /**
     * Returns the jobs with each row's first {@code steps} moved to its end. Whichever runs first meets what the row
     * before left of the machine's memory, so each fork begins with another.
     */
    public static List<Job> rotated(List<Job> jobs, int steps) {
        List<Job> rotated = new ArrayList<>();
        for (List<Job> row : rows(jobs)) {
            Collections.rotate(row, -steps);
            rotated.addAll(row);
        }
        return rotated;
    }

    /** Returns the jobs that take turns with each other: all of them if they are few, and otherwise each row's. */
    static List<List<Job>> groups(List<Job> jobs) {
        return jobs.size() <= MOST_IN_TURNS ? List.of(jobs) : rows(jobs);
    }

    private static List<List<Job>> rows(List<Job> jobs) {
        return List.copyOf(jobs.stream()
                .collect(Collectors.groupingBy(Job::row, LinkedHashMap::new, Collectors.toCollection(ArrayList::new)))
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

    private static long bytesAFork(List<Job> jobs) {
        return jobs.stream()
                .mapToLong(job -> (long) job.task().gibibytes() << 30)
                .reduce(BYTES_A_FORK, Math::max);
    }

    private static int fitting(long bytesEach, int most) {
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return Math.clamp(memory / bytesEach, 1, most);
    }
}
