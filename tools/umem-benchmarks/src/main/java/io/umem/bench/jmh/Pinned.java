package io.umem.bench.jmh;

import io.umem.bench.run.Affinity;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * A benchmark whose thread stays on the first processor that it may use, where the system allows. Each processor of a
 * shared machine has slow spells of its own, so forks that are compared must run on the same one.
 */
@State(Scope.Thread)
public abstract class Pinned {
    /** It is done for each iteration, since a virtual thread may have moved to another carrier. */
    @Setup(Level.Iteration)
    public void pin() {
        if (!startsThreads()) {
            Affinity.pin(0);
        }
    }

    /** Returns whether the benchmark has threads of its own, which would inherit the one processor. */
    boolean startsThreads() {
        return false;
    }
}
