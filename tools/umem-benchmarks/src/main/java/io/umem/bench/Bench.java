package io.umem.bench;

import io.umem.bench.run.Effort;
import io.umem.bench.run.Job;
import io.umem.bench.run.Peers;
import io.umem.bench.run.Results;
import io.umem.bench.run.Schedule;
import io.umem.bench.suite.Suite;
import io.umem.bench.workload.MallocTrace;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Runs the chosen suites. Progress goes to standard error, and results to standard output. */
final class Bench {
    private static final int FAILED = 1;
    private static final int BAD_USAGE = 2;

    private final Arguments arguments = new Arguments();
    private final Peers peers = new Peers();
    private final PrintStream out;
    private final PrintStream err;

    Bench(PrintStream out, PrintStream err) {
        this.out = out;
        this.err = err;
    }

    public static void main(String[] args) throws InterruptedException {
        System.exit(new Bench(System.out, System.err).run(args));
    }

    /** Returns the exit status. */
    int run(String... args) throws InterruptedException {
        try {
            CommandLine parser = new CommandLine(arguments);
            parser.parseArgs(args);
            if (arguments.help) {
                String suites = String.join(
                        ", ", Suite.all(List.of()).stream().map(Suite::name).toList());
                parser.getCommandSpec().usageMessage().footerHeading("%nSuites: " + suites + "%n");
                parser.usage(out);
                return 0;
            }
            if (arguments.list) {
                Suite.all(arguments.traces).forEach(this::describe);
                return 0;
            }
            return measure(Selection.of(arguments), arguments.effort());
        } catch (ParameterException | IllegalArgumentException e) {
            err.println("umem bench: " + e.getMessage());
            return BAD_USAGE;
        } catch (IOException e) {
            err.println("umem bench: " + e);
            return FAILED;
        }
    }

    private void describe(Suite suite) {
        Results grid = new Results(suite.jobs());
        out.println(suite.name());
        out.print(suite.description().indent(4));
        out.println("    -a " + String.join(",", grid.columns()));
        out.println("    -w " + String.join(",", grid.rows()));
    }

    private int measure(Map<Suite, List<Job>> chosen, Effort effort) throws IOException, InterruptedException {
        // A bad trace or folder should show now, not minutes into the run.
        arguments.traces.forEach(MallocTrace::of);
        Path folder = arguments.out;
        if (folder != null) {
            Files.createDirectories(folder);
        }
        Optional<Duration> time = arguments.timeLimit();
        for (Job job : chosen.values().stream().flatMap(List::stream).toList()) {
            var _ = peers.obstacle(job); // learns the versions, which are part of the setting
        }
        List<String> setting = Setting.describe(effort, peers);
        Schedule schedule = new Schedule(effort, err);
        Output output = new Output(folder, setting);
        List<Measurement> measurements = new ArrayList<>();
        for (Map.Entry<Suite, List<Job>> entry : chosen.entrySet()) {
            measurements.add(prepare(entry.getKey(), entry.getValue(), schedule, output));
        }
        if (time.isPresent()) {
            Forks.within(time.get(), effort.forks(), measurements, System::nanoTime);
        }
        for (Measurement measurement : measurements) {
            if (time.isEmpty()) {
                for (int fork = 0; fork < (measurement.pace().repeats() ? effort.forks() : 1); fork++) {
                    measurement.fork();
                }
            }
            out.println();
            out.println(measurement.report().toText());
        }
        setting.forEach(out::println);
        if (schedule.failures() > 0) {
            err.println("umem bench: " + schedule.failures() + " of the runs failed");
            return FAILED;
        }
        return 0;
    }

    /** Leaves out the jobs that this machine cannot run, and says why. */
    private Measurement prepare(Suite suite, List<Job> jobs, Schedule schedule, Output output)
            throws IOException, InterruptedException {
        List<Job> runnable = new ArrayList<>();
        Set<String> skipped = new LinkedHashSet<>();
        for (Job job : jobs) {
            peers.obstacle(job)
                    .ifPresentOrElse(
                            why -> skipped.add("Skipped " + job.column() + ": " + why + "."), () -> runnable.add(job));
        }
        skipped.forEach(err::println);
        return new Measurement(suite, runnable, List.copyOf(skipped), schedule, output);
    }
}
