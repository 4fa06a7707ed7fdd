package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.FakeBackend;
import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HugePagesTest extends HeapRig {
    private static final long HUGE = 2 * MIB;

    @BeforeEach
    void theBackendHasHugePages() {
        backend.hugePage = HUGE;
        backend.minSpan = 256 * MIB;
        use(backend, limit);
    }

    @AfterEach
    void theAccountCoversWhatMayBeResident() {
        assertThat(backend.residentBytes()).isLessThanOrEqualTo(committed());
        assertThat(committed()).isLessThanOrEqualTo(limit);
    }

    @Test
    void aSmallHeapGetsNoneAndALargeOneIsCommittedInWholeOnes() {
        fill(MIB + 64 * KIB);
        assertThat(backend.huge).isEmpty();
        assertThat(committed()).isEqualTo(MIB + 64 * KIB);
        fill(200 * MIB);
        assertThat(backend.huge).hasSize(1);
        assertThat(backend.advice).as("one piece of advice for the span").isOne();
        assertThat(committed()).isEqualTo(202 * MIB);
    }

    @Test
    void theOptionForbidsThem() {
        hugePages = false;
        use(backend, limit);
        fill(201 * MIB);
        assertThat(backend.advice).isZero();
        assertThat(committed()).isEqualTo(201 * MIB);
    }

    @Test
    void aBackendThatRefusesIsAskedOnce() {
        backend.takesAdvice = false;
        fill(201 * MIB);
        assertThat(backend.advice).isOne();
        assertThat(committed()).isEqualTo(201 * MIB);
    }

    @Test
    void aSparseSpanGetsNone() {
        for (int i = 0; i < 100; i++) {
            write(allocate(HUGE), HUGE / 4);
        }
        assertThat(backend.huge).isEmpty();
        assertThat(committed()).isEqualTo(25 * HUGE);
    }

    @Test
    void theLimitCanBeMetToThePage() {
        use(backend, 201 * MIB + 64 * KIB);
        fill(limit);
        assertThat(backend.advice).isPositive();
        assertThat(committed()).isEqualTo(limit);
    }

    @Test
    void aTickLeavesThemWholeForALittleWasteAndAReapDoesNot() {
        List<Segment> segments = fill(200 * MIB);
        free(segments.get(2000));
        trim(false);
        trim(false);
        assertThat(backend.purged).isEmpty();
        assertThat(backend.huge).hasSize(1);
        trim(true);
        assertThat(backend.huge).isEmpty();
        assertThat(backend.residentBytes()).isEqualTo(committed()).isEqualTo(200 * MIB - 64 * KIB);
    }

    @Test
    void ticksBreakThemUpWhenMostIsFree() {
        List<Segment> segments = fill(200 * MIB);
        for (int i = 0; i < segments.size(); i++) {
            if (i % 32 != 0) {
                free(segments.get(i));
            }
        }
        trim(false);
        trim(false);
        assertThat(backend.residentBytes()).isEqualTo(committed()).isEqualTo(200 * MIB / 32);
    }

    @Test
    void aSpanThatHasFilledUpAgainGetsThemBackAtATick() {
        List<Segment> segments = fill(200 * MIB);
        for (int i = 0; i < segments.size(); i++) {
            if (i % 32 != 0) {
                free(segments.get(i));
            }
        }
        trim(true);
        fill(100 * MIB);
        trim(false);
        assertThat(backend.huge).as("while it is half empty").isEmpty();

        fill(93 * MIB);
        trim(false);

        assertThat(backend.huge).hasSize(1);
        int advice = backend.advice;
        trim(false);
        trim(false);
        assertThat(backend.advice).as("later ticks leave it so").isEqualTo(advice);
    }

    @Test
    void wholeOnesArePurgedWithNoChangeOfAdvice() {
        fill(200 * MIB).subList(32, 96).forEach(this::free);
        trim(true);
        assertThat(backend.huge).hasSize(1);
        assertThat(backend.residentBytes()).isEqualTo(committed()).isEqualTo(196 * MIB);
    }

    @Test
    void aLargeZeroedBlockKeepsThemOutOfItsSpanUntilItIsFreed() {
        fill(100 * MIB);
        Segment sparse = allocate(64 * MIB);
        assertThat(heap.contents().commitZeroed(sparse, 64 * MIB)).isTrue();
        backend.touch(sparse.start(), sparse.start() + 1);
        fill(10 * MIB);
        assertThat(backend.residentBytes()).isEqualTo(110 * MIB + 4 * KIB);
        free(sparse);
        fill(80 * MIB);
        assertThat(backend.huge).hasSize(1);
    }

    @Test
    void theSpareBytesFollowASegmentThatGrowsAndShrinksAmongHugePages() {
        backend.minSpan = 256 * MIB;
        Segment segment = allocateCommitted(32 * MIB);
        Random random = new Random(1);
        for (int i = 0; i < 200; i++) {
            long size = segment.size();
            long next = Math.clamp(size + random.nextLong(-200, 250) * 16 * KIB, 16 * KIB, 200 * MIB);
            assertThat(heap.resize(segment, next)).isTrue();
            assertThat(heap.commit(segment, segment.start() + Math.min(size, next - 1), segment.start() + next))
                    .isTrue();
            assertThat(heap.figures().spare()).isEqualTo(committed() - next);
        }
        assertThat(backend.huge).isNotEmpty();
    }

    @Test
    void onlyASlabOfALargeHeapWithNoHugePagesIsFaultedInWithOneCall() {
        assertThat(heap.contents().commitDense(allocate(64 * KIB), 64 * KIB)).isTrue();
        fill(200 * MIB - 64 * KIB);
        assertThat(heap.contents().commitDense(allocate(64 * KIB), 64 * KIB)).isTrue();
        assertThat(backend.populated).isEmpty();

        heap.holdSmallPages(allocate(HUGE));
        Segment slab = allocate(64 * KIB);
        assertThat(heap.contents().commitDense(slab, 64 * KIB)).isTrue();
        assertThat(backend.populated).containsExactly(new FakeBackend.Range(slab.start(), 64 * KIB));
    }

    @ParameterizedTest
    @CsvSource({"1, 4096, 0", "2, 4096, 48", "3, 200, 0", "4, 200, 48"})
    void randomWorkNeverMakesMoreResidentThanIsCounted(int seed, long limitMib, long skewKib) {
        backend.minSpan = 0;
        backend.start += skewKib * KIB;
        backend.moves = Integer.MAX_VALUE;
        use(backend, limitMib * MIB);
        Random random = new Random(seed);
        List<Segment> live = new ArrayList<>();
        int stepsWithHugePages = 0;
        for (int step = 0; step < 1500; step++) {
            int action = random.nextInt(100);
            Segment some = live.isEmpty() ? null : live.get(random.nextInt(live.size()));
            if (action < 3) {
                trim(action == 0);
            } else if (some != null && action < (step / 250 % 2 == 0 ? 25 : 70)) {
                live.remove(some);
                free(some);
            } else if (some != null && action > 97) {
                Segment target = allocate(some.size());
                assertThat(heap.contents().move(some, target, some.size())).isTrue();
                live.set(live.indexOf(some), target);
                free(some);
            } else {
                Segment segment = allocate(1 + random.nextLong(1L << random.nextInt(16, 24)));
                if (heap.commit(segment, segment.start(), segment.start() + segment.size())) {
                    backend.touch(segment.start(), segment.start() + segment.size());
                    live.add(segment);
                } else {
                    free(segment);
                }
            }
            stepsWithHugePages += backend.huge.isEmpty() ? 0 : 1;
            theAccountCoversWhatMayBeResident();
        }
        assertThat(stepsWithHugePages).isGreaterThan(100);
        assertThat(live).allMatch(each -> heap.isCommitted(each, each.start(), each.start() + each.size()));
        trim(true);
        assertThat(committed()).isEqualTo(heap.figures().allocated());
    }

    /** Makes and writes segments of 64 KiB. */
    private List<Segment> fill(long bytes) {
        return Stream.generate(() -> write(allocate(64 * KIB), 64 * KIB))
                .limit(bytes / (64 * KIB))
                .toList();
    }

    private Segment write(Segment segment, long bytes) {
        assertThat(heap.commit(segment, segment.start(), segment.start() + bytes))
                .isTrue();
        backend.touch(segment.start(), segment.start() + bytes);
        return segment;
    }
}
