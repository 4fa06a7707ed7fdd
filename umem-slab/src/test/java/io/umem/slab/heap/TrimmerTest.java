package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static java.util.stream.Collectors.partitioningBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.Settings.HeapFit;
import io.umem.slab.FakeBackend;
import io.umem.slab.FakeBackend.Range;
import io.umem.slab.Worker;
import io.umem.vmem.internal.Segment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrimmerTest extends HeapRig {
    @Test
    void aFreeThatCountsAsDemandKeepsItsPagesForOneMoreTick() {
        Segment segment = allocateCommitted(1024 * MIB);
        trim(false);
        heap.free(segment, 0, 512 * MIB);
        trim(false);
        assertThat(committed()).isEqualTo(512 * MIB);
        trim(false);
        assertThat(backend.spans).isEmpty();
    }

    @Test
    void pagesThatTheBackendRefusedOnceGoAtTheNextTrim() {
        backend.minSpan = 8 * MIB;
        allocate(16 * KIB);
        free(allocateCommitted(MIB));
        backend.purges = false;
        trim(true);
        assertThat(committed()).isEqualTo(MIB);

        backend.purges = true;
        trim(true);

        assertThat(committed()).isZero();
    }

    @Test
    void withNoTicksPagesThatCannotGoDoNotMakeEveryFreeTrim() {
        reapInterval = Duration.ZERO;
        backend.purges = false;
        backend.minSpan = 256 * MIB;
        use(backend, limit);
        allocate(16 * KIB);
        free(allocateCommitted(128 * MIB));
        List<Boolean> calls = new ArrayList<>();
        backend.onSlowCall = () -> calls.add(true);

        free(allocateCommitted(MIB));

        assertThat(calls).isEmpty();
    }

    @Test
    void withNoTicksSpansGoWhenTheLastSegmentsThatPinnedThemDo() {
        reapInterval = Duration.ZERO;
        use(new FakeBackend(4 * KIB, false), limit);
        backend.minSpan = 16 * MIB;
        List<Segment> all =
                Stream.generate(() -> allocate(64 * KIB)).limit(8192).toList();
        Map<Boolean, List<Segment>> pins = all.stream().collect(partitioningBy(each -> each.start() % MIB == 0));
        pins.get(false).forEach(this::free);
        assertThat(committed()).isGreaterThanOrEqualTo(512 * MIB);

        pins.get(true).forEach(this::free);

        assertThat(committed()).isLessThanOrEqualTo(64 * MIB);
    }

    @Test
    void afterACloseFreedPagesGoInFewTrims() {
        List<Segment> segments =
                Stream.generate(() -> allocateCommitted(64 * KIB)).limit(4000).toList();
        heap.close();

        segments.subList(0, 2000).forEach(this::free);
        assertThat(committed()).isLessThanOrEqualTo(2000 * 64 * KIB * 9 / 8);
        segments.subList(2000, 4000).forEach(this::free);

        assertThat(backend.purged).hasSizeLessThan(200);
        assertThat(backend.spans).isEmpty();
    }

    @Test
    void withNoTicksALittleStaysAndMuchGoes() {
        reapInterval = Duration.ZERO;
        use(backend, limit);
        free(allocateCommitted(MIB));
        assertThat(committed()).isEqualTo(MIB);
        Stream.generate(() -> allocateCommitted(4 * MIB)).limit(1024).toList().forEach(this::free);
        assertThat(committed()).isLessThan(256 * MIB);
    }

    @ParameterizedTest
    @CsvSource({"FIRST, 16, 0", "FIRST, 100, 84", "FIRST, 1000, 200", "INSTANT, 16, 0", "INSTANT, 1000, 200"})
    void growthIsMadeUpForWithFreePiecesOnlyIfThereArePlenty(HeapFit chosen, int freeMib, int purgedMib) {
        fit = chosen;
        use(backend, limit);
        backend.minSpan = 8 * MIB;
        List<Segment> pieces = Stream.generate(() -> allocateCommitted(MIB))
                .limit(2L * freeMib)
                .toList();
        long before = heap.reservedBytes();
        while (heap.figures().allocated() < before) {
            allocateCommitted(MIB);
        }
        for (int i = 0; i < pieces.size(); i += 2) {
            free(pieces.get(i));
        }
        assertThat(committed()).isEqualTo(before);

        allocate(200 * MIB);
        heap.trimmer().trimInside(true, heap.trimmer()::trimIfDue);
        assertThat(committed()).as("the debt waits for another trim to end").isEqualTo(before);
        heap.trimmer().trimIfDue();
        assertThat(committed()).isEqualTo(before - purgedMib * MIB);
        heap.trimmer().trimIfDue();
        assertThat(committed()).as("the debt is paid once").isEqualTo(before - purgedMib * MIB);
        trim(true);
        assertThat(committed()).isEqualTo(before - freeMib * MIB);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void muchMemoryGoesInStepsDuringWhichOthersAllocate(boolean sharesItsSpan) {
        backend.threadSafe = true;
        use(backend, limit);
        allocate(16 * KIB);
        backend.minSpan = 101 * MIB;
        Segment big = allocateCommitted(100 * MIB);
        if (sharesItsSpan) {
            allocate(MIB);
        }
        free(big);
        List<Boolean> served = new ArrayList<>();
        try (Worker other = new Worker()) {
            backend.onSlowCall = () -> served.add(other.startUntil("lockSlowly", () -> {
                        free(allocate(16 * KIB));
                        return true;
                    })
                    .isDone());
            trim(true);
        }
        assertThat(served).hasSizeGreaterThan(1).containsOnly(true);
        assertThat(backend.purged).allMatch(range -> range.size() <= Purge.STEP);
        assertThat(committed()).isZero();
    }

    @Test
    void pagesThatAreBeingPurgedAreHandedToNoOne() {
        backend.threadSafe = true;
        use(backend, limit);
        allocate(16 * KIB);
        free(allocateCommitted(64 * KIB));
        List<Segment> meanwhile = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        backend.onSlowCall = () -> {
            backend.onSlowCall = () -> {};
            meanwhile.add(allocate(16 * KIB));
            problems.addAll(heap.verify());
        };
        trim(true);
        Range purged = backend.purged.getFirst();
        assertThat(meanwhile.getFirst().start()).isGreaterThanOrEqualTo(purged.address() + purged.size());
        assertThat(problems).isEmpty();
        assertThat(heap.figures().allocated()).isEqualTo(32 * KIB);
    }

    @Test
    void holesInAllocatedSegmentsDoNotHideFreePages() {
        reapInterval = Duration.ZERO;
        use(backend, limit);
        Segment holed = allocateCommitted(512 * MIB);
        purge(heap, holed, holed.start() + MIB, holed.start() + holed.size());
        Segment withRoom = allocate(512 * MIB);
        assertThat(heap.commit(withRoom, withRoom.start(), withRoom.start() + MIB))
                .isTrue();
        free(allocateCommitted(32 * MIB));
        assertThat(heap.figures().spare()).isEqualTo(32 * MIB);

        free(allocateCommitted(200 * MIB));
        assertThat(committed()).isEqualTo(2 * MIB);
    }

    @Test
    void callsToABackendThatIsNotThreadSafeTakeTurns() {
        use(new FakeBackend(), limit);
        Segment segment = allocateCommitted(16 * KIB);
        List<Future<Segment>> growth = new ArrayList<>();
        List<Boolean> overlapped = new ArrayList<>();
        try (Worker other = new Worker()) {
            backend.onSlowCall = () -> {
                backend.onSlowCall = () -> {};
                growth.add(other.startUntil("lockSlowly", () -> allocate(100 * MIB)));
                overlapped.add(growth.getFirst().isDone());
            };
            purge(heap, segment, segment.start(), segment.start() + 16 * KIB);
            assertThat(Worker.result(growth.getFirst())).isNotNull();
        }
        assertThat(overlapped).containsExactly(false);
    }
}
