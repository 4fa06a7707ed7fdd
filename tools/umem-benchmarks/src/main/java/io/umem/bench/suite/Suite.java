package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.nio.file.Path;
import java.util.List;

/** Jobs that answer one question. */
public abstract class Suite {
    static final String UMEM = Contender.UMEM.label();
    static final List<String> BACKENDS = List.of("sbrk", "mmap");

    private final String name;
    private final Pace pace;
    private final String description;

    Suite(String name, Pace pace, String description) {
        this.name = name;
        this.pace = pace;
        this.description = description;
    }

    /** Returns every suite, the default first. {@code traces} are files to replay beside the nine loops. */
    public static List<Suite> all(List<Path> traces) {
        return List.of(
                new SpeedSuite(traces),
                new ProgramSuite(),
                new ApplicationSuite(),
                new ScalingSuite(),
                new VirtualSuite(),
                new LatencySuite(),
                new ObjectCacheSuite(),
                new VmemSuite(),
                new CliffSuite(),
                new LargeSuite(),
                new PauseSuite(),
                new DebugSuite(),
                new ArenaSuite(),
                new BlockSuite(),
                new NettySuite(),
                new LwjglSuite(),
                new FootprintSuite(),
                new PinningSuite(),
                new FreshSuite(),
                new MetadataSuite());
    }

    public final String name() {
        return name;
    }

    /** Returns the names that the command line takes for this suite besides its own. */
    public List<String> otherNames() {
        return List.of();
    }

    /** Returns whether a job's figure is among those of the manual. */
    public boolean publishes(Job job) {
        return false;
    }

    public final Pace pace() {
        return pace;
    }

    /** Says what is measured, and how. */
    public final String description() {
        return description;
    }

    public abstract List<Job> jobs();

    /** Fills the report from whichever jobs were run, which may be none. */
    public abstract void report(Results results, Report report);
}
