package io.umem.bench.run;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** One measurement, made in a process of its own. */
public interface Task {
    /**
     * The metric of nanoseconds an operation in the fastest of many short iterations. Other tenants of a machine only
     * ever slow a loop down, and on a shared one the fastest iteration repeats far better than the median.
     */
    String TIME = "time";

    /** The same in the median iteration, which shows up occasional slow work that the fastest one escaped. */
    String MEDIAN_TIME = "median-time";

    /** The metric of bytes allocated on the Java heap for each operation. */
    String GARBAGE = "garbage";

    /** Measures, and returns a value for each metric. */
    Map<String, Double> run(Effort effort) throws IOException, InterruptedException;

    /** Returns why this machine cannot run the task, if it cannot. */
    default Optional<String> obstacle() throws IOException, InterruptedException {
        return Optional.empty();
    }
}
