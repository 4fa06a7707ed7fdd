package io.umem.bench.jmh;

import io.umem.bench.probe.Probe;
import io.umem.bench.workload.Cliff;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Surroundings;
import io.umem.bench.workload.Workload;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A workload on an allocator that is not the first, small, default one of its process. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls start
public class CliffBenchmark extends Pinned {
    @Param("pair")
    public String workload;

    @Param("UMEM")
    public Cliff cliff;

    private Surroundings surroundings;
    private Loop loop;

    @Setup
    public void start() {
        surroundings = new Surroundings(cliff, Probe.shrink());
        loop = surroundings.start(Workload.named(workload));
    }

    /** The others stay in use, so the JIT's profiles of umem's code have them in it. */
    @Setup(Level.Iteration)
    public void useOthers() {
        surroundings.useOthers();
    }

    @Benchmark
    public void round() {
        loop.round();
    }

    @TearDown
    public void stop() {
        loop.close();
        surroundings.close();
    }
}
