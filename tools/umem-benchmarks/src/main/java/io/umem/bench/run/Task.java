package io.umem.bench.run;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** One measurement, made in a process of its own. */
public interface Task {
    /** The metric of nanoseconds an operation. */
    String TIME = "time";

    /** The metric of bytes allocated on the Java heap for each operation. */
    String GARBAGE = "garbage";

    /** Measures, and returns a value for each metric. */
    Map<String, Double> run(Effort effort) throws IOException, InterruptedException;

    /** Returns why this machine cannot run the task, if it cannot. */
    default Optional<String> obstacle() throws IOException, InterruptedException {
        return Optional.empty();
    }
}
