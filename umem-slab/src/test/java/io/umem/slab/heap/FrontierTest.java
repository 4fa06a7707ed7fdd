package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings.HeapFit;
import io.umem.slab.FakeBackend;
import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrontierTest extends HeapRig {
    private static final long SPAN = 256 * MIB;
    private static final long STEP = Purge.STEP;

    @BeforeEach
    void useLargeSpansAndTheDefaultFit() {
        fit = HeapFit.INSTANT;
        use(backend, limit);
        backend.minSpan = SPAN;
    }

    @Test
    void itMovesInWholeStepsAndOnlyWhenNothingElseFits() {
        allocate(16 * KIB);
        assertThat(heap.frontier.size()).isEqualTo(SPAN - STEP);
        allocate(STEP - 16 * KIB);
        assertThat(heap.frontier.size()).isEqualTo(SPAN - STEP);
        assertThat(allocate(STEP + 16 * KIB).start()).isEqualTo(BASE + STEP);
        assertThat(heap.frontier.size()).isEqualTo(SPAN - 3 * STEP);
    }

    @Test
    void freedAddressesAreReusedBeforeFreshOnes() {
        // The untouched end is smaller than the hole, so an instant fit would prefer it.
        Segment hole = allocateCommitted(200 * MIB);
        allocateCommitted(STEP);
        free(hole);
        assertThat(allocateCommitted(STEP).start()).isEqualTo(BASE);
        assertThat(committed()).isEqualTo(200 * MIB + STEP);
    }

    /** Spans of one size, or a block that outlives its round, are what lead a fit to other addresses the next time. */
    @ParameterizedTest
    @CsvSource({"2, 512, false", "7, 512, false", "24, 512, false", "2, 1024, true", "24, 1024, true", "7, 0, true"})
    void aHeapThatIsFilledAndEmptiedByTurnsDoesNotKeepCommittingMore(int largestMib, long spanMib, boolean oneStays) {
        long load = 600 * MIB;
        backend.minSpan = spanMib * MIB;
        Random random = new Random(largestMib);
        List<Segment> blocks = new ArrayList<>();
        for (int round = 0; round < 40; round++) {
            for (long bytes = 0; bytes < load; bytes += blocks.getLast().size()) {
                blocks.add(allocateCommitted(16 * KIB * random.nextInt(64, 64 * largestMib + 1)));
                heap.trimmer().trimIfDue();
            }
            List<Segment> leaving = blocks.subList(0, blocks.size() - (oneStays ? 1 : 0));
            Collections.shuffle(leaving, random);
            leaving.forEach(this::free);
            leaving.clear();
        }
        assertThat(heap.figures().peakCommitted()).isBetween(load, load * 5 / 4);
    }

    @Test
    void aTickBetweenTwoRoundsOfTheSameWorkCommitsNothingMore() {
        for (int round = 0; round < 4; round++) {
            Stream.generate(() -> allocateCommitted(STEP))
                    .limit(SPAN / STEP + 4)
                    .toList()
                    .forEach(this::free);
            trim(false);
        }
        assertThat(heap.figures().peakCommitted()).isEqualTo(SPAN + 4 * STEP);
    }

    @Test
    void theWholeSpanServesBeforeAnotherIsImported() {
        for (long bytes = 0; bytes < SPAN - 100 * MIB; bytes += MIB) {
            allocate(MIB);
        }
        assertThat(allocate(100 * MIB).start()).isEqualTo(BASE + SPAN - 100 * MIB);
        assertThat(heap.frontier.size()).isZero();
        assertThat(backend.spans).hasSize(1);
    }

    @Test
    void anAlignedRequestIsServedFromIt() {
        allocate(16 * KIB);
        assertThat(heap.allocate(MIB, 64 * MIB).start()).isEqualTo(BASE + 64 * MIB);
        assertThat(backend.spans).hasSize(1);
    }

    @Test
    void whatANewSpanLeavesBehindCanStillBeUsed() {
        allocate(16 * KIB);
        allocate(SPAN);
        assertThat(allocate(SPAN - 16 * KIB).start()).isEqualTo(BASE + 16 * KIB);
        assertThat(backend.spans).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"reap", "ticks", "close"})
    void anEmptySpanStillGoesBackToTheBackend(String how) {
        free(allocateCommitted(MIB));
        assertThat(heap.frontier.size()).isPositive();
        switch (how) {
            case "reap" -> trim(true);
            case "ticks" -> Stream.of(false, false).forEach(this::trim);
            default -> heap.close();
        }
        assertThat(backend.spans).isEmpty();
        assertThat(heap.frontier.size()).isZero();
        assertThat(committed()).isZero();
        assertThat(backend.closings).isEqualTo(how.equals("close") ? 1 : 0);
    }

    @Test
    void aSpanThatIsInUseKeepsItThroughATrimAndGoesWithItsLastSegment() {
        Segment first = allocateCommitted(MIB);
        Segment last = allocateCommitted(MIB);
        free(first);
        trim(true);
        assertThat(heap.frontier.size()).isEqualTo(SPAN - STEP);
        assertThat(committed()).isEqualTo(MIB);
        heap.close();
        free(last);
        assertThat(backend.spans).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {MIB, STEP})
    void aSegmentGrowsIntoItUpToTheEndOfTheSpan(long size) {
        Segment segment = allocate(size);
        assertThat(heap.resize(segment, 100 * MIB + 1)).isTrue();
        assertThat(segment.size()).isEqualTo(100 * MIB + 16 * KIB);
        assertThat(heap.frontier.size()).isPositive();
        assertThat(heap.resize(segment, SPAN)).isTrue();
        assertThat(heap.resize(segment, SPAN + 1)).isFalse();
        assertThat(heap.figures().allocated()).isEqualTo(SPAN);
    }

    @Test
    void aSegmentThatGrowsLittleByLittleMovesItOnlyAsFarAsItMust() {
        Segment segment = allocate(MIB);
        for (long size = MIB; size <= 2 * STEP; size += 64 * KIB) {
            assertThat(heap.resize(segment, size)).isTrue();
        }
        assertThat(heap.frontier.size()).isEqualTo(SPAN - 2 * STEP);
    }

    @Test
    void aSegmentThatIsHemmedInLeavesItAlone() {
        Segment segment = allocate(MIB);
        allocate(MIB);
        assertThat(heap.resize(segment, 100 * MIB)).isFalse();
        assertThat(heap.frontier.size()).isEqualTo(SPAN - STEP);
    }

    @Test
    void theFiguresDoNotCountItAsAllocated() {
        Segment kept = allocateCommitted(MIB);
        free(allocateCommitted(2 * MIB));
        assertThat(heap.figures()).isEqualTo(new HeapFigures(3 * MIB, 3 * MIB, SPAN, SPAN, MIB, 2 * MIB, 2, 0, 1, 0));
        assertThat(heap.ownerAt(kept.start() + SPAN - 1)).isNull();
    }

    @ParameterizedTest
    @CsvSource({"INSTANT, false", "FIRST, true", "BEST, true", "NEXT, true"})
    void anEagerBackendAndTheOtherFitsHaveNone(HeapFit chosen, boolean lazy) {
        fit = chosen;
        use(new FakeBackend(4 * KIB, lazy), limit);
        backend.minSpan = SPAN;
        allocate(MIB);
        assertThat(heap.frontier.size()).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 2 * MIB})
    void underRandomWorkNoneOfItsPagesIsCommittedAndEverySpanGoesBack(long hugePage) {
        backend.hugePage = hugePage;
        backend.minSpan = 0;
        use(backend, limit);
        Random random = new Random(hugePage);
        List<Segment> live = new ArrayList<>();
        for (int step = 0; step < 1500; step++) {
            long size = 16 * KIB * random.nextInt(1, 2 << random.nextInt(11));
            int choice = live.isEmpty() ? 0 : random.nextInt(20);
            if (choice < 9) {
                live.add(allocateCommitted(size));
            } else if (choice < 16) {
                free(live.remove(random.nextInt(live.size())));
            } else if (choice < 19) {
                var _ = heap.resize(live.getLast(), size);
            } else {
                trim(random.nextBoolean());
            }
            assertThat(heap.figures().allocated())
                    .isEqualTo(live.stream().mapToLong(Segment::size).sum());
            heap.walk((segment, committed) -> {
                if (committed > 0 && !segment.isFree() && !live.contains(segment)) {
                    throw new AssertionError(committed + " bytes are committed in " + segment);
                }
            });
        }
        live.forEach(this::free);
        trim(true);
        assertThat(backend.spans).isEmpty();
    }
}
