package io.umem.bench.jmh;

import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.Contender;
import io.umem.bench.workload.Loop;
import io.umem.bench.workload.Workload;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One workload on one allocator. The run tells JMH how many operations a round has. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls start
public class WorkloadBenchmark extends Pinned {
    @Param("UMEM")
    public Contender contender;

    @Param("pair")
    public String workload;

    private Allocator allocator;
    private Loop loop;
    private boolean threaded;

    @Setup
    public void start() {
        allocator = contender.open();
        Workload named = Workload.named(workload);
        threaded = named.threads() > 0;
        loop = named.start(allocator);
    }

    @Override
    boolean startsThreads() {
        return threaded;
    }

    @Benchmark
    public void round() {
        loop.round();
    }

    @TearDown
    public void stop() {
        loop.close();
        allocator.close();
    }
}
