package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.internal.NativeMemory;
import io.umem.slab.FakeBackend;
import io.umem.slab.Logged;
import io.umem.vmem.internal.Segment;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpansTest extends HeapRig {
    @ParameterizedTest
    @ValueSource(longs = {0, 3000, Long.MIN_VALUE, 1L << 31})
    void refusesAnImpossiblePageSize(long pageSize) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> use(new FakeBackend(pageSize, true), MIB))
                .withMessageContaining("page size of " + pageSize);
    }

    @Test
    void aLazyHeapDoublesInSpansThatLeaveNoRemainder() {
        for (int i = 0; i < 11; i++) {
            allocate(48 * KIB);
        }
        assertThat(backend.requests).containsExactly(240 * KIB, 240 * KIB, 480 * KIB);
        assertThat(heap.figures()).isEqualTo(new HeapFigures(0, 0, 960 * KIB, 960 * KIB, 528 * KIB, 0, 11, 0, 3, 0));
    }

    @ParameterizedTest
    @CsvSource({"false,true,64", "false,false,64", "true,true,1024"})
    void onlyAThreadSafeBackendIsAskedForTheLargestSpans(boolean threadSafe, boolean lazy, long mostMib) {
        FakeBackend source = new FakeBackend(4 * KIB, lazy);
        source.threadSafe = threadSafe;
        use(source, Long.MAX_VALUE);
        for (int i = 0; i < 4096; i++) {
            allocate(MIB);
        }
        assertThat(backend.requests.stream().mapToLong(size -> size).max()).hasValue(mostMib * MIB);
    }

    @Test
    void anEagerHeapGrowsByAnEighthAndCountsWholeSpans() {
        use(new FakeBackend(4 * KIB, false), Long.MAX_VALUE);
        allocate(8 * MIB);
        allocate(16 * KIB);
        assertThat(backend.requests).containsExactly(8 * MIB, MIB);
        assertThat(committed()).isEqualTo(9 * MIB);
    }

    @Test
    void anEagerHeapTakesSmallStepsUpToItsLimit() {
        use(new FakeBackend(4 * KIB, false), 256 * KIB);
        for (int i = 0; i < 16; i++) {
            assertThat(allocate(16 * KIB)).isNotNull();
        }
        assertThat(allocate(16 * KIB)).isNull();
        assertThat(backend.requests).startsWith(64 * KIB, 48 * KIB, 32 * KIB, 16 * KIB);
        assertThat(backend.requests.stream().mapToLong(size -> size).sum()).isEqualTo(256 * KIB);
        assertThat(heap.figures().failures()).isOne();
    }

    @Test
    void anOversizedSpanIsUsedWholeUnlessItWouldPassTheLimit() {
        use(new FakeBackend(4 * KIB, false), MIB);
        backend.minSpan = MIB + 4 * KIB;
        assertThat(allocate(16 * KIB)).isNull();
        assertThat(backend.spans).isEmpty();
        backend.minSpan = MIB;
        allocate(16 * KIB);
        assertThat(allocate(MIB - 16 * KIB)).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSpanThatIsNotAlignedToAQuantumIsAskedForAgainWithRoomForItsEdges(boolean lazy) {
        use(new FakeBackend(4 * KIB, lazy), Long.MAX_VALUE);
        backend.start = BASE + 4 * KIB;
        Segment segment = allocate(256 * KIB);
        assertThat(segment.start()).isEqualTo(BASE + 16 * KIB);
        assertThat(backend.spans).isEqualTo(Map.of(BASE + 4 * KIB, 268 * KIB));
        assertThat(committed()).isEqualTo(lazy ? 0 : 268 * KIB);
        assertThat(heap.verify()).isEmpty();
        free(segment);
        trim(true);
        assertThat(backend.spans).isEmpty();
        assertThat(committed()).isZero();
    }

    @Test
    void aSpanThatBreaksTheContractIsHandedBackAndNamed() {
        List<UnaryOperator<MemorySegment>> faults = List.of(
                MemorySegment::asReadOnly,
                span -> span.asSlice(0, span.byteSize() - 1),
                span -> NativeMemory.view(span.address() + 8, span.byteSize()),
                span -> NativeMemory.view(0, span.byteSize()),
                span -> MemorySegment.ofArray(new byte[(int) span.byteSize()]));
        List<String> flaws = List.of("read-only", "too small", "page size", "no valid address", "Java heap");
        for (int i = 0; i < faults.size(); i++) {
            backend.tamper = faults.get(i);
            assertThatIllegalStateException()
                    .isThrownBy(() -> allocate(16 * KIB))
                    .withMessageContaining("FakeBackend was asked for 262144")
                    .withMessageEndingWith(flaws.get(i));
        }
        assertThat(backend.spans)
                .as("all but the first, which alone the backend knows again")
                .hasSize(4);
        assertThat(heap.reservedBytes()).isZero();
    }

    @Test
    void settlesForLessAndHasRoomAgainOnceFreeSpansHaveGoneBack() {
        backend.capacity = 128 * KIB;
        free(allocate(64 * KIB));
        assertThat(allocate(128 * KIB)).isNull();
        trim(true);
        assertThat(allocate(128 * KIB).start()).isEqualTo(BASE);
        backend.requests.clear();
        assertThat(allocate(16 * KIB)).isNull();
        assertThat(backend.requests).containsExactly(256 * KIB, 16 * KIB);
        assertThat(heap.figures().refusals()).isEqualTo(2);
    }

    @Test
    void alignsASegmentAndRefusesTheAbsurdWithoutAskingTheBackend() {
        use(backend, Long.MAX_VALUE);
        assertThat(heap.couldServe(Spans.MAX_SIZE, 1)).isTrue();
        assertThat(heap.couldServe(Spans.MAX_SIZE + 1, 1)).isFalse();
        assertThat(heap.couldServe(1, 1L << 37)).isFalse();
        assertThat(backend.requests).isEmpty();
        backend.start = BASE + 16 * KIB;
        assertThat(heap.allocate(16 * KIB, MIB).start()).isEqualTo(BASE + MIB);
        assertThat(backend.requests).containsExactly(MIB);
    }

    @Test
    void aFreeSpanGoesBackOnceItHasBeenIdleForAnInterval() {
        free(allocateCommitted(16 * KIB));
        trim(false);
        assertThat(backend.spans).hasSize(1);
        trim(false);
        assertThat(backend.spans).isEmpty();
        assertThat(committed()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"true, 1048576, 0, 1", "false, 256, 0, 1", "false, 272, 0, 0", "false, 272, 544, 1"})
    void onlyAnEagerSpanThatWasCutForOneSegmentGoesBackAtOnce(boolean lazy, long kib, long spanKib, int spansLeft) {
        use(new FakeBackend(4 * KIB, lazy), Long.MAX_VALUE);
        backend.minSpan = spanKib * KIB;
        free(allocateCommitted(kib * KIB));
        assertThat(backend.spans).hasSize(spansLeft);
    }

    @Test
    void tellsOfGrowthOnceAndOfARefusalAsNone() {
        allocate(256 * KIB);
        allocate(256 * KIB);
        assertThat(heap.takeGrowth()).isEqualTo(512 * KIB);
        assertThat(heap.takeGrowth()).isEqualTo(Heap.NOT_ASKED);
        backend.capacity = 0;
        assertThat(allocate(1)).isNull();
        assertThat(heap.takeGrowth()).isZero();
    }

    @Test
    void findsAnOwnerThroughoutItsSegmentInSpansThatCameInAnyOrder() {
        backend.capacity = 256 * KIB;
        for (int span : new int[] {2, 0, 3, 1}) {
            backend.start = BASE + span * MIB;
            allocate(256 * KIB).setOwner(span);
        }
        for (int span = 0; span < 4; span++) {
            long start = BASE + span * MIB;
            assertThat(LongStream.of(-1, 0, 256 * KIB - 1, 256 * KIB).mapToObj(offset -> heap.ownerAt(start + offset)))
                    .containsExactly(null, span, span, null);
        }
    }

    @Test
    void remembersTheLastSixtyFourFrees() {
        List<Segment> segments =
                Stream.generate(() -> allocate(16 * KIB)).limit(65).toList();
        heap.free(segments.getFirst(), 100, 0);
        segments.subList(1, 64).forEach(segment -> heap.free(segment, 1, 0));
        assertThat(LongStream.of(-1, 0, 99, 100).mapToObj(offset -> heap.wasFreed(BASE + offset)))
                .containsExactly(false, true, true, false);
        heap.free(segments.getLast(), 1, 0);
        assertThat(heap.wasFreed(BASE)).isFalse();
    }

    @Test
    void theBackendIsClosedOnceAndWithTheLastSegment() {
        Segment first = allocateCommitted(16 * KIB);
        Segment last = allocate(16 * KIB);
        free(allocate(MIB));
        heap.close();
        assertThat(backend.spans).hasSize(1);
        assertThatIllegalStateException().isThrownBy(() -> allocate(1)).withMessageContaining("closed");
        free(first);
        assertThat(committed()).isZero();
        assertThat(backend.closings).isZero();
        free(last);
        assertThat(backend.closings).isOne();
        heap.close();
        assertThat(backend.closings).isOne();
    }

    @Test
    void aBackendThatThrowsOnTheWayOutIsLogged() {
        free(allocate(1));
        backend.broken = true;
        assertThat(Logged.during(heap::close))
                .containsExactly("the backend failed to take a span back", "the backend failed to close");
        assertThat(heap.reservedBytes()).isZero();
    }
}
