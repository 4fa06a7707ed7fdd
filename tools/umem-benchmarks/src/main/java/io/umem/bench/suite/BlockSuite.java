package io.umem.bench.suite;

import io.umem.bench.allocator.Contender;
import io.umem.bench.report.Report;
import io.umem.bench.run.JmhTask;
import io.umem.bench.run.Job;
import io.umem.bench.run.Pace;
import io.umem.bench.run.Results;
import java.util.List;
import java.util.stream.Stream;

/** umem's closeable blocks against the JDK's ways to get one. */
final class BlockSuite extends Suite {

    BlockSuite() {
        super("block", Pace.FORKED, """
                Pair with zeroed blocks: Umem.allocate and Block.close, a confined arena a block, and a direct ByteBuffer.
                """);
    }

    @Override
    public List<Job> jobs() {
        return Stream.of(Contender.UMEM_BLOCK, Contender.ARENA, Contender.BYTE_BUFFER)
                .map(contender -> new Job("pair", contender, JmhTask.of("pair", contender)))
                .toList();
    }

    @Override
    public void report(Results results, Report report) {
        report.times(results);
        report.garbage(results);
    }
}
