package io.umem.bench;

import io.umem.bench.report.Report;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import io.umem.bench.run.Schedule;
import io.umem.bench.suite.Suite;
import java.io.IOException;
import java.util.List;

/** A suite's chosen jobs, and what their forks have measured so far. */
final class Measurement implements Forks.Repeatable {
    private final Suite suite;
    private final Results results;
    private final List<Job> jobs;
    private final List<String> notes;
    private final Schedule schedule;
    private final Output output;
    private int forks;

    Measurement(Suite suite, List<Job> jobs, List<String> notes, Schedule schedule, Output output) {
        this.suite = suite;
        this.results = new Results(jobs);
        this.jobs = jobs;
        this.notes = notes;
        this.schedule = schedule;
        this.output = output;
    }

    @Override
    public Pace pace() {
        return suite.pace();
    }

    @Override
    public void fork() throws IOException, InterruptedException {
        List<Job> ordered = forks == 0 ? jobs : Schedule.rotated(jobs, forks);
        forks++;
        schedule.runFork(forks == 1 ? suite.name() : suite.name() + ", fork " + forks, ordered, suite.pace(), results);
        output.save(suite.name(), report(), results);
    }

    Report report() {
        Report report = new Report(suite.name(), suite.description());
        suite.report(results, report);
        notes.forEach(report::note);
        report.note(
                forks == 1
                        ? "Each figure is from one JVM."
                        : "Each figure is the median of " + forks + " JVMs, give or take half their range.");
        return report;
    }
}
