package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.management.ThreadMXBean;
import io.umem.vmem.Fit;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SegmentMapTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final SegmentMap map = new SegmentMap(8);

    @AfterEach
    void staysSound() {
        assertThat(map.verify()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"800, 80, 1", "800, 8, 2", "872, 8, 2", "816, 24, 3"})
    void aClaimTakesJustThatPartAndItsFreeJoinsTheRestAgain(long start, long size, int pieces) {
        Span span = map.addSpan(800, 80, null);
        Segment claim = map.claim(span.first(), start, size);
        assertThat(List.of(claim.start(), claim.size(), map.allocatedSize())).containsExactly(start, size, size);
        assertThat(map.find(start)).isSameAs(claim);
        assertThat(Stream.iterate(span.first(), each -> each != null, Segment::next))
                .hasSize(pieces);
        assertThat(map.alloc(88 - size, Fit.BEST)).isNull();
        assertThat(map.verify()).isEmpty();
        map.free(claim);
        assertThat(span.isFree()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"792, 16", "872, 16", "880, 8", "804, 8", "808, 4", "808, 0", "808, -8", "808, 9223372036854775800"})
    void aClaimOfWhatIsNoPartOfAFreeSegmentChangesNothing(long start, long size) {
        Span span = map.addSpan(800, 80, null);
        assertThatIllegalArgumentException().isThrownBy(() -> map.claim(span.first(), start, size));
        assertThat(span.isFree()).isTrue();
        Segment taken = map.claim(span.first(), 800, 80);
        assertThatIllegalArgumentException().isThrownBy(() -> map.claim(taken, 800, 8));
    }

    @Test
    void spansAreListedInAddressOrderAndLeaveOnlyWhenFree() {
        Span high = map.addSpan(800, 80, "high");
        Span low = map.addSpan(0, 40, null);
        assertThat(map.spans()).containsExactly(low, high);
        assertThat(high.attachment()).isEqualTo("high");

        Segment segment = map.alloc(48, Fit.BEST);
        assertThat(high.first()).isSameAs(segment);
        assertThat(segment.next().start()).isEqualTo(848);
        assertThat(segment.next().next()).isNull();
        assertThatIllegalArgumentException().isThrownBy(() -> map.removeSpan(high));

        map.free(segment);
        map.removeSpan(high);
        assertThat(map.spans()).containsExactly(low);
        assertThat(map.totalSize()).isEqualTo(40);
        assertThat(map.alloc(48, Fit.BEST)).isNull();
        assertThatIllegalArgumentException().isThrownBy(() -> map.removeSpan(high));
    }

    @Test
    void nothingKeepsARemovedSpanAlive() {
        WeakReference<Span> span = useAndRemoveASpan();
        System.gc();
        assertThat(span.get()).isNull();
    }

    private WeakReference<Span> useAndRemoveASpan() {
        Span span = map.addSpan(0, 80, null);
        Stream.of(Fit.values()).forEach(fit -> map.free(map.alloc(8, fit)));
        map.removeSpan(span);
        return new WeakReference<>(span);
    }

    @Test
    void aFreeClearsTheOwnerAndTheTag() {
        map.addSpan(0, 8, null);
        Segment segment = map.alloc(8, Fit.INSTANT);
        segment.setOwner("slab");
        segment.setTag(7);
        assertThat(map.find(0).owner()).isEqualTo("slab");
        assertThat(map.find(0).tag()).isEqualTo(7);

        map.free(segment);
        Segment again = map.alloc(8, Fit.INSTANT);
        assertThat(again.owner()).isNull();
        assertThat(again.tag()).isZero();
    }

    @Test
    void misuseIsRefused() {
        map.addSpan(0, 80, null);
        Segment segment = map.alloc(8, Fit.INSTANT);
        assertThatIllegalArgumentException().isThrownBy(() -> map.alloc(0, Fit.INSTANT));
        assertThatIllegalArgumentException().isThrownBy(() -> map.alloc(12, Fit.INSTANT));
        assertThatIllegalArgumentException().isThrownBy(() -> map.alloc(8, 24, Fit.INSTANT));
        assertThatIllegalArgumentException().isThrownBy(() -> map.resize(segment, 0));
        map.free(segment);
        assertThatIllegalArgumentException().isThrownBy(() -> map.free(segment));
        assertThatIllegalArgumentException().isThrownBy(() -> map.resize(segment, 8));
    }

    @Test
    void instantFitPrefersWhatWasFreedLast() {
        List<Segment> holes = fragment(10, 24);
        long latest = holes.get(4).start();
        holes.add(holes.remove(4));
        holes.forEach(map::free);
        assertThat(map.alloc(24, Fit.INSTANT).start()).isEqualTo(latest);
    }

    @Test
    void instantFitFindsTheOnlyFitBehindManySmallerOnes() {
        map.addSpan(1 << 20, 24, null);
        Segment only = map.alloc(24, Fit.INSTANT);
        List<Segment> smaller = fragment(100, 16);
        map.free(only);
        smaller.forEach(map::free);
        assertThat(map.alloc(24, Fit.INSTANT).start()).isEqualTo(1 << 20);
        assertThat(map.alloc(24, Fit.INSTANT)).isNull();
    }

    @Test
    void instantFitFallsBackOnSizeOrderOrForARangeOnAddressOrder() {
        map.addSpan(1 << 20, 56, null);
        map.addSpan(1 << 21, 48, null);
        List<Segment> fitting = List.of(map.alloc(56, Fit.BEST), map.alloc(48, Fit.BEST));
        List<Segment> smaller = fragment(10, 32);
        fitting.forEach(map::free);
        smaller.forEach(map::free);
        Segment inRange = map.alloc(48, 8, 0, 0, 8, Long.MAX_VALUE, Fit.INSTANT);
        assertThat(inRange.start()).isEqualTo(1 << 20);

        List<Segment> onTop =
                Stream.generate(() -> map.alloc(32, Fit.FIRST)).limit(10).toList();
        map.free(inRange);
        onTop.forEach(map::free);
        assertThat(map.alloc(48, Fit.INSTANT).start()).isEqualTo(1 << 21);
    }

    /** What makes instant fit's time constant: it neither sorts nor scans the fragments that are too small. */
    @Test
    void instantFitLeavesOtherFragmentsAlone() {
        fragment(1000, 16).forEach(map::free);
        Span fragments = map.spans().getFirst();
        map.addSpan(1 << 20, 24, null);
        map.addSpan(1 << 21, 4096, null);
        Segment buried = map.alloc(24, Fit.INSTANT);
        List<Segment> onTop =
                Stream.generate(() -> map.alloc(16, Fit.INSTANT)).limit(8).toList();
        map.free(buried);
        onTop.forEach(map::free);

        assertThat(map.alloc(24, Fit.INSTANT).start()).isEqualTo(1 << 21);
        assertThat(map.alloc(8192, Fit.INSTANT)).isNull();
        assertThat(Stream.iterate(fragments.first(), s -> s != null, Segment::next))
                .allMatch(s -> s.indexes == 0);
    }

    /** It would outlast any patience if each search looked at all the gaps that the earlier ones left. */
    @ParameterizedTest
    @EnumSource(names = {"BEST", "FIRST"})
    void alignedRequestsPassOverTheGapsThatTheyLeave(Fit fit) {
        int count = 300_000;
        map.addSpan(0, 64L * count, null);
        assertThat(LongStream.range(0, count)
                        .allMatch(i -> map.alloc(8, 64, fit).start() == 64 * i))
                .isTrue();
        assertThat(map.alloc(8, 64, Fit.INSTANT)).isNull();
        assertThat(map.alloc(8, 32, fit).start()).isEqualTo(32);
    }

    /** What makes their time logarithmic: the check after each test includes the balance of the indexes. */
    @ParameterizedTest
    @EnumSource(names = {"BEST", "FIRST", "NEXT"})
    void orderedFitsStayBalancedOnSortedInput(Fit fit) {
        fragment(3000, 16).forEach(map::free);
        for (int i = 0; i < 2000; i++) {
            assertThat(map.alloc(16, fit).start()).isEqualTo(24L * i);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSteadyStateMakesNoGarbage(Fit fit) {
        map.addSpan(0, 1 << 16, null);
        Random random = new Random(1);
        Segment[] live = new Segment[64];
        Runnable churn = () -> {
            for (int i = 0; i < 10_000; i++) {
                int slot = random.nextInt(live.length);
                if (live[slot] != null) {
                    map.free(live[slot]);
                }
                live[slot] = map.alloc(8L * random.nextInt(1, 64), fit);
            }
        };
        churn.run();
        // One object an operation would be 500,000 bytes; a new peak in the count of fragments costs a few.
        assertThat(garbageOf(churn)).isLessThan(5_000);
    }

    @Test
    void freeingAllocatesNothingAndKeepsFewSpares() {
        List<Segment> all = fragment(5000, 8);
        Runnable freeAll = () -> {
            for (int i = 0; i < all.size(); i++) {
                map.free(all.get(i));
            }
        };
        for (long guard = 8; guard < 80_000; guard += 16) {
            all.add(map.find(guard));
        }
        assertThat(garbageOf(freeAll)).isLessThan(5_000);
        assertThat(map.spans().getFirst().isFree()).isTrue();

        long regrowth = garbageOf(() -> {
            for (int i = 0; i < all.size(); i++) {
                all.set(i, map.alloc(8, Fit.INSTANT));
            }
        });
        assertThat(regrowth / all.size()).as("bytes for each segment").isBetween(48L, 100L);
    }

    @Test
    void theHashTableGrowsAndShrinksWithShortChains() {
        for (int shift : new int[] {0, 12, 48}) {
            SegmentTable table = new SegmentTable();
            List<Segment> all = new ArrayList<>();
            for (long i = 0; i < 5000; i++) {
                all.add(new Segment(null, i << shift, 1));
                table.reserve();
                table.add(all.getLast());
            }
            assertThat(table.buckets()).isEqualTo(5000);
            assertThat(all)
                    .allMatch(
                            s -> Stream.iterate(s, t -> t != null, t -> t.link).count() < 16);
            all.subList(10, all.size()).forEach(table::remove);
            assertThat(table.buckets()).isBetween(1000, 1100);
            assertThat(all.stream().filter(s -> table.find(s.start) == s)).isEqualTo(all.subList(0, 10));
        }
    }

    /** Fills a new span with segments of one size, kept apart by others, and returns the former. */
    private List<Segment> fragment(int count, long size) {
        map.addSpan(0, count * (size + 8), null);
        List<Segment> segments = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            segments.add(map.alloc(size, Fit.INSTANT));
            map.alloc(8, Fit.INSTANT);
        }
        return segments;
    }

    private static long garbageOf(Runnable work) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        work.run();
        return THREADS.getCurrentThreadAllocatedBytes() - before;
    }
}
