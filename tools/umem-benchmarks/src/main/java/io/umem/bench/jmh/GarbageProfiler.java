package io.umem.bench.jmh;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * Counts what every thread but JMH's controlling one allocates on the Java heap. JMH's own profiler counts that one
 * too, whose kilobytes would pass for an allocator's garbage in a short iteration.
 */
public final class GarbageProfiler implements InternalProfiler {
    /** The name of the result. */
    public static final String LABEL = "garbage";

    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private long before;

    @Override
    public String getDescription() {
        return "Bytes of garbage an operation";
    }

    @Override
    public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
        before = allocatedByOthers();
    }

    @Override
    public List<ScalarResult> afterIteration(
            BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
        double each =
                (double) (allocatedByOthers() - before) / result.getMetadata().getAllOps();
        return List.of(new ScalarResult(LABEL, each, "B/op", AggregationPolicy.AVG));
    }

    private long allocatedByOthers() {
        return threads.getTotalThreadAllocatedBytes() - threads.getCurrentThreadAllocatedBytes();
    }
}
