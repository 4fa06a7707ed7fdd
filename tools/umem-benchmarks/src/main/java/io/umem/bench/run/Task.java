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

    /**
     * The same as the geometric mean of all iterations, which has in it both the machine's slow spells and the occasional
     * slow work that the fastest one escaped. Between tasks that took turns, the former cancel out.
     */
    String MEAN_TIME = "mean-time";

    /** The metric of bytes allocated on the Java heap for each operation. */
    String GARBAGE = "garbage";

    /** Measures, and returns a value for each metric. */
    Map<String, Double> run(Effort effort) throws IOException, InterruptedException;

    /** Likewise, for a caller who has the turn, which the task may give up for a while. */
    default Map<String, Double> run(Effort effort, Turns turns) throws IOException, InterruptedException {
        return run(effort);
    }

    /** Returns why this machine cannot run the task, if it cannot. */
    default Optional<String> obstacle() throws IOException, InterruptedException {
        return Optional.empty();
    }
}
