package io.umem.bench.run;

/** How a suite's jobs are run. */
public enum Pace {
    /** In {@link Turns}, once for each fork: for timings. */
    FORKED,
    /** One at a time, once for each fork, but the next starts when one begins to idle, if memory allows. */
    IDLING,
    /** One at a time, once: for counts, which do not vary. */
    ONCE,
    /** Once, and as many at a time as memory allows: for jobs that hold a gibibyte and mostly wait. */
    OVERLAPPED;

    /** Returns whether the jobs are timings, which are worth repeating. */
    public boolean repeats() {
        return this == FORKED || this == IDLING;
    }
}
