package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.UmemLog;
import io.umem.slab.FakeBackend.Range;
import io.umem.slab.Logged;
import io.umem.vmem.internal.Segment;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PurgeTest extends HeapRig {
    @Test
    void scatteredRangesGoInFewCalls() {
        backend.rangesPerCall = Integer.MAX_VALUE;
        List<Range> ranges = purgeEveryOther(4 * KIB, 150);
        assertThat(backend.bulkCalls).containsExactly(64, 64, 22);
        assertThat(backend.purged).isEqualTo(ranges);
        assertThat(committed()).isEqualTo(150 * 4 * KIB);
    }

    @Test
    void oneCallTakesNoMoreThanAStep() {
        backend.rangesPerCall = Integer.MAX_VALUE;
        purgeEveryOther(MIB, 20);
        assertThat(backend.bulkCalls).containsExactly(8, 8, 4);
        assertThat(committed()).isEqualTo(20 * MIB);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void whatABackendWillNotTakeTogetherGoesOneByOne(int taken) {
        backend.rangesPerCall = taken;
        List<Range> ranges = purgeEveryOther(4 * KIB, 10);
        assertThat(backend.purged).endsWith(ranges.toArray(Range[]::new));
        assertThat(committed()).isEqualTo(10 * 4 * KIB);
    }

    @Test
    void aRangeThatIsRefusedStaysCommitted() {
        int[] calls = {0};
        backend.onSlowCall = () -> backend.purges = ++calls[0] != 7;
        purgeEveryOther(4 * KIB, 10);
        assertThat(backend.purged).hasSize(9);
        assertThat(committed()).isEqualTo(11 * 4 * KIB);
    }

    @Test
    void aWarningOfARefusalWaitsUntilNoLockIsHeld() {
        backend.purges = false;
        backend.onSlowCall = () -> UmemLog.warnLater("the pages are locked");
        assertThat(Logged.during(() -> purgeEveryOther(4 * KIB, 2))).isEmpty();
        backend.onSlowCall = () -> {};
        assertThat(Logged.during(heap.trimmer()::trimIfDue)).containsOnlyOnce("the pages are locked");
    }

    @Test
    void aSpanGetsNoHugePagesWhileARangeOfItWaits() {
        backend.hugePage = 2 * MIB;
        backend.minSpan = 256 * MIB;
        use(backend, limit);
        Segment segment = allocateCommitted(32 * MIB);
        assertThat(backend.huge).hasSize(1);
        Purge purge = heap.trimmer().startPurge();
        purge.add(segment, segment.start(), segment.start() + 4 * KIB);
        allocateCommitted(8 * MIB);
        assertThat(backend.huge).isEmpty();
        assertThat(purge.finish()).isEqualTo(4 * KIB);
        allocateCommitted(8 * MIB);
        assertThat(backend.huge).hasSize(1);
    }

    private List<Range> purgeEveryOther(long size, int count) {
        Segment segment = allocateCommitted(2 * size * count);
        List<Range> ranges = LongStream.range(0, count)
                .mapToObj(i -> new Range(segment.start() + 2 * i * size, size))
                .toList();
        Purge purge = heap.trimmer().startPurge();
        ranges.forEach(range -> purge.add(segment, range.address(), range.address() + size));
        purge.finish();
        heap.recount(segment);
        return ranges;
    }
}
