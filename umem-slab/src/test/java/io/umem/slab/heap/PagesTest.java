package io.umem.slab.heap;

import static io.umem.slab.FakeBackend.BASE;
import static io.umem.slab.FakeBackend.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.FakeBackend;
import io.umem.slab.FakeBackend.Range;
import io.umem.slab.Logged;
import io.umem.vmem.internal.Segment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagesTest extends HeapRig {
    @ParameterizedTest
    @ValueSource(longs = {512, 4 * KIB, 16 * KIB, 64 * KIB})
    void aCommitRoundsOutwardsAndAPurgeInwards(long backendPage) {
        use(new FakeBackend(backendPage, true), Long.MAX_VALUE);
        long page = Math.max(backendPage, 4 * KIB);
        assertThat(heap.pageSize()).isEqualTo(page);
        assertThat(allocate(1).size()).isEqualTo(Math.max(page, 16 * KIB)).isEqualTo(heap.quantum());
        Segment segment = allocate(8 * page);
        long start = segment.start();
        assertThat(committed()).isZero();

        assertThat(heap.commit(segment, start + 2 * page - 1, start + 3 * page)).isTrue();
        assertThat(committed()).isEqualTo(2 * page);
        assertThat(heap.commit(segment, start + 2 * page, start + 4 * page + 1)).isTrue();
        assertThat(HeapSpan.of(segment).committedIn(start, start + 8 * page)).isEqualTo(4 * page);
        assertThat(heap.isCommitted(segment, start + page + 1, start + 5 * page - 1))
                .isTrue();
        assertThat(heap.isCommitted(segment, start + page, start + 5 * page + 1))
                .isFalse();

        purge(heap, segment, start + page + 1, start + 3 * page - 1);
        assertThat(backend.purged).isEmpty();
        purge(heap, segment, start + page + 1, start + 4 * page - 1);
        assertThat(committed()).isEqualTo(3 * page);
        purge(heap, segment, start, start + 8 * page);
        assertThat(backend.purged)
                .containsExactly(new Range(start + 2 * page, page), new Range(start + page, 4 * page));
        assertThat(committed()).isZero();
        assertThat(heap.figures().peakCommitted()).isEqualTo(4 * page);
    }

    @Test
    void theLimitCanBeMetButNotPassed() {
        use(backend, 40 * KIB);
        Segment segment = allocate(64 * KIB);
        assertThat(heap.commit(segment, BASE, BASE + 40 * KIB + 1)).isFalse();
        assertThat(committed()).isZero();
        assertThat(heap.commit(segment, BASE, BASE + 40 * KIB)).isTrue();
        assertThat(heap.commit(segment, BASE, BASE + 40 * KIB)).isTrue();
        assertThat(heap.charge(1)).isFalse();
        assertThat(committed()).isEqualTo(heap.limit()).isEqualTo(heap.maxSize());
    }

    @Test
    void freePagesCountAgainstTheLimitUntilATrimMakesWay() {
        use(backend, 64 * KIB);
        Segment kept = allocate(64 * KIB);
        free(allocateCommitted(48 * KIB));
        assertThat(heap.charge(16 * KIB)).isTrue();
        assertThat(heap.charge(1)).isFalse();
        assertThat(heap.commit(kept, BASE, BASE + 1)).isFalse();
        assertThat(backend.purged).isEmpty();
        trim(true);
        assertThat(heap.charge(1)).isTrue();
        assertThat(heap.commit(kept, BASE, BASE + 32 * KIB)).isTrue();
        assertThat(committed()).isEqualTo(48 * KIB + 1);
    }

    @Test
    void purgedPagesAreMadeReadyBeforeTheyAreUsedAndARefusalIsAShortage() {
        Segment segment = allocateCommitted(16 * KIB);
        assertThat(backend.reused).isEmpty();
        purge(heap, segment, BASE, BASE + 16 * KIB);
        backend.reuses = false;
        assertThat(heap.commit(segment, BASE, BASE + 8 * KIB)).isFalse();
        assertThat(committed()).isZero();
        backend.reuses = true;
        assertThat(heap.commit(segment, BASE, BASE + 8 * KIB)).isTrue();
        assertThat(backend.reused).containsExactly(new Range(BASE, 8 * KIB));
    }

    @Test
    void aPeriodicTrimSparesWhatWasHandedOutSinceTheLast() {
        allocateCommitted(16 * KIB);
        Segment segment = allocateCommitted(64 * KIB);
        long start = segment.start();
        trim(false);
        assertThat(heap.commit(segment, start + 16 * KIB, start + 32 * KIB)).isTrue();
        free(segment);

        trim(false);
        assertThat(backend.purged).containsExactly(new Range(start, 16 * KIB), new Range(start + 32 * KIB, 32 * KIB));
        trim(false);
        assertThat(committed()).isEqualTo(16 * KIB);
    }

    @Test
    void aFullTrimLeavesTheWorkingSetAsItIs() {
        allocate(16 * KIB);
        Segment segment = allocateCommitted(16 * KIB);
        trim(true);
        free(segment);
        trim(false);
        assertThat(committed()).isEqualTo(16 * KIB);
        trim(true);
        assertThat(committed()).isZero();
    }

    @Test
    void pagesStayCommittedIfTheBackendWillNotOrCannotPurge() {
        Segment segment = allocateCommitted(16 * KIB);
        backend.purges = false;
        purge(heap, segment, BASE, BASE + 16 * KIB);
        backend.broken = true;
        purge(heap, segment, BASE, BASE + 16 * KIB);
        assertThat(Logged.during(heap.trimmer()::trimIfDue))
                .singleElement()
                .asString()
                .contains("failed to purge");
        assertThat(committed()).isEqualTo(16 * KIB);
    }

    @Test
    void protectsOnlyItsOwnPages() {
        allocate(16 * KIB);
        assertThat(heap.protect(BASE + 4 * KIB, 8 * KIB, false)).isTrue();
        assertThat(heap.protect(BASE - 4 * KIB, 4 * KIB, false)).isFalse();
        assertThat(heap.protect(BASE, 4 * KIB, true)).isFalse();
        assertThat(backend.forbidden).containsExactly(new Range(BASE + 4 * KIB, 8 * KIB));
    }

    /** It would outlast any patience if each step counted all the pages of the segment. */
    @Test
    void aSegmentGrowsToHundredsOfGibibytesInSmallSteps() {
        long goal = 1L << 38;
        backend.minSpan = goal;
        use(backend, 2 * goal);
        long step = 256 * KIB;
        Segment segment = allocateCommitted(step);
        long size = step;
        while (size < goal
                && heap.resize(segment, size + step)
                && heap.commit(segment, segment.start() + size, segment.start() + size + step)) {
            size += step;
        }
        assertThat(committed()).isEqualTo(goal);
        assertThat(heap.figures().spare()).isZero();
    }

    @Test
    void verifyFindsAPageThatTheAccountDoesNotHave() {
        PageBits bits = HeapSpan.of(allocate(16 * KIB)).committed;
        bits.set(0, 1);
        assertThat(heap.verify())
                .singleElement()
                .asString()
                .startsWith("4096 bytes are committed, but the account has 0");
        bits.clearAll();
    }
}
