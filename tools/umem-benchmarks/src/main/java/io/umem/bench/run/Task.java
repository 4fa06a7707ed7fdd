package io.umem.bench.run;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/** One measurement, made in a process of its own. */
public interface Task {
    /**
     * The metric of nanoseconds an operation, over the whole measurement. It has in it both occasional slow work and the
     * machine's slow spells. Between tasks that took turns, the latter cancel out.
     */
    String TIME = "time";

    /** The same in the fastest of many short iterations, which repeats better on a busy machine. */
    String FASTEST_TIME = "fastest-time";

    /** The metric of bytes allocated on the Java heap for each operation. */
    String GARBAGE = "garbage";

    /** Measures, and returns a value for each metric. */
    Map<String, Double> run(Effort effort) throws IOException, InterruptedException;

    /** Likewise, for a caller who has the turn, which the task may give up for a while. */
    default Map<String, Double> run(Effort effort, Turns turns) throws IOException, InterruptedException {
        return run(effort);
    }

    /** Likewise, and calls {@code whenIdle} once if the task ends with a wait, for which it needs no processor. */
    default Map<String, Double> runThenIdle(Effort effort, Runnable whenIdle) throws IOException, InterruptedException {
        return run(effort);
    }

    /** Returns the most memory that the task's process may hold. */
    default int gibibytes() {
        return 1;
    }

    /** Returns why this machine cannot run the task, if it cannot. */
    default Optional<String> obstacle() throws IOException, InterruptedException {
        return Optional.empty();
    }
}
