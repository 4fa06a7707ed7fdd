package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.probe.ProgramProbe;
import io.umem.bench.program.ProgramWorkload;
import io.umem.bench.report.Report;
import io.umem.bench.run.Child;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.ProbeTask;
import io.umem.bench.run.ProgramTask;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;

/** The nine programs, on umem and the C peers. */
final class ProgramSuite extends Suite {

    ProgramSuite() {
        super("programs", Pace.FORKED, """
                Work that is shaped like a program, each in a JVM of its own. An operation is a block that is made, written
                and freed, except in load (made), table (three reads and a replacement), strings (a realloc) and columns (a
                page). The C peers are called by critical downcall.
                """);
    }

    @Override
    public boolean publishes(Job job) {
        return Contender.leaders().stream().map(Contender::label).anyMatch(job.column()::equals);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String name : ProgramWorkload.NAMES) {
            for (Contender contender : Contender.ofAddresses()) {
                jobs.add(job(name, contender));
            }
        }
        return jobs;
    }

    static Job job(String program, Contender contender) {
        List<String> flags = new ArrayList<>(List.of("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch"));
        flags.addAll(Child.leanClassPath());
        ProbeTask probe = new ProbeTask(ProgramProbe.class, List.of(program, contender.label()), flags);
        return new Job(program, contender, new ProgramTask(probe));
    }

    @Override
    public void report(Results results, Report report) {
        new Comparison(results, ProgramWorkload.NAMES).addTo(report);
    }
}
