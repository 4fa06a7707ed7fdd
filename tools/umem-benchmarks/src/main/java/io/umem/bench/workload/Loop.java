package io.umem.bench.workload;

/** A workload in progress. */
public interface Loop extends AutoCloseable {
    /** Does the workload's number of operations. */
    void round();

    /** Frees every block that is still live, and ends the loop's threads. */
    @Override
    default void close() {}
}
