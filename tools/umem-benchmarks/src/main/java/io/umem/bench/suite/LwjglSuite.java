package io.umem.bench.suite;

import io.umem.bench.jmh.LwjglBenchmark;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** umem as LWJGL's allocator, against those that LWJGL ships. */
final class LwjglSuite extends Suite {
    private static final List<String> ROWS = List.of("pair", "churn", "pointers");
    private static final List<String> PEERS = List.of("mimalloc", "rpmalloc", "jemalloc", "system");
    private static final String PEER_PREFIX = "lwjgl-";

    LwjglSuite() {
        super("lwjgl", Pace.FORKED, """
                LWJGL's memAlloc and memFree, on buffers of 16 to 1,023 B that are freed at once (pair) or replace one of
                16,384 at random (churn). "pointers" is the pair as a binding's C code makes it, with a JNI call to each function.
                """);
    }

    @Override
    public List<Job> jobs() {
        List<Job> jobs = new ArrayList<>();
        for (String row : ROWS) {
            jobs.add(job(row, UMEM, "io.umem.lwjgl.UmemAllocator"));
            PEERS.forEach(peer -> jobs.add(job(row, PEER_PREFIX + peer, peer)));
        }
        return jobs;
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        for (String row : ROWS) {
            report.summary(
                    "speed over the best of LWJGL's four, on " + row,
                    PEERS.stream()
                            .mapToDouble(peer -> results.ratio(row, PEER_PREFIX + peer, UMEM))
                            .min()
                            .orElseThrow());
        }
    }

    private static Job job(String row, String column, String allocator) {
        List<String> flags = new ArrayList<>(JmhTask.WITH_GARBAGE);
        flags.add("-Dorg.lwjgl.system.allocator=" + allocator);
        return new Job(row, column, new JmhTask(LwjglBenchmark.class, row, Map.of(), flags));
    }
}
