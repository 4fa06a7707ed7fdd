package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.slab.Worker;
import io.umem.slab.thread.ThreadCaches.Reach;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each operation uses an area that was read before the pause, as compiled code may. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class PauseTest extends ThreadRig {
    @Parameter
    boolean exact;

    private final List<Long> held = new ArrayList<>();
    private Supply supply;
    private long[] area;
    private Future<Boolean> operation;

    /** When the owner writes its bin's state. */
    enum Moment {
        BEFORE_THE_STOP(true),
        BEFORE_THE_FIRST_HANDSHAKE(true),
        BETWEEN_THE_HANDSHAKES(false),
        AFTER_THE_SECOND_HANDSHAKE(false),
        AFTER_THE_PAUSE(false),
        AFTER_ANOTHER_PAUSE(false);

        final boolean seen;

        Moment(boolean seen) {
            this.seen = seen;
        }
    }

    @BeforeEach
    void theOwnerHasABinAndHoldsABlock() {
        supply = supply(20, 64, exact);
        held.add(other.call(() -> alloc(supply)));
        area = other.call(this::area);
    }

    @ParameterizedTest
    @EnumSource
    void aPopCountsExactlyIfTheEvictionSawIt(Moment moment) {
        assertThat(evictAround(moment, this::popOne)).isEqualTo(moment.seen);
        assertThat(supply.allocationsOutsideBins()).isEqualTo(held.size());
        assertTheOwnerStartsAfresh();
    }

    @ParameterizedTest
    @EnumSource
    void aPushCountsExactlyIfTheEvictionSawIt(Moment moment) {
        assertThat(evictAround(moment, this::pushOne)).isEqualTo(moment.seen);
        assertTheOwnerStartsAfresh();
    }

    @ParameterizedTest
    @CsvSource({"1, true", "2, true", "1, false", "2, false"})
    void anOperationAlwaysCountsIfItsBinStays(int handshake, boolean pops) {
        Supply evicted = supply(64);
        long block = other.call(() -> alloc(evicted));
        onHandshake = () -> startIf(handshakes == handshake, pops ? this::popOne : this::pushOne);
        threads.evictBins(evicted);
        assertThat(Worker.result(operation)).isTrue();
        assertThat(supply.depot.count()).isZero();
        assertThat(inBins(evicted)).isZero();
        assertThat(other.call(() -> Bins.pop(area, supply.shape.key(), exact)))
                .as("the next operation is in no doubt")
                .isPositive()
                .satisfies(held::add);
        assertEachBlockIsInOnePlace(supply, held);
        assertEachBlockIsInOnePlace(evicted, List.of(block));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anOperationThatOnePauseMissedCountsIfTheNextEvictsItsBin(boolean pops) {
        cached(supply);
        long block = held.getFirst();
        long outcome = other.call(() -> pops
                ? Bins.pop(area, supply.shape.key(), exact)
                : Bins.push(area, supply.shape.key(), exact, supply.slabs.slabOf(block), block));
        assertThat(pops ? outcome < 0 : outcome == Bins.IN_DOUBT).isTrue();
        threads.evict(Reach.ALL);
        assertThat(other.call(() -> threads.tookEffect(area))).isTrue();
        if (pops) {
            supply.slabs.slabOf(-outcome).setHeld(-outcome, true);
        }
        assertEachBlockIsInOnePlace(supply, pops ? List.of(block, -outcome) : List.of());
    }

    @Test
    void aPausedOwnerCannotBeginAnotherOperationUntilItHasComeToTheLock() {
        cached(supply);
        assertThat(other.call(this::area)).isSameAs(Bins.NO_AREA);
        held.add(other.call(() -> alloc(supply)));
        assertThat(other.call(this::area)).isSameAs(area);
        assertEachBlockIsInOnePlace(supply, held);
    }

    @Test
    void anOwnerWaitsWhileItsBinsAreRead() {
        List<Long> seen = new ArrayList<>();
        int before = inBins(supply);
        try (Pause pause = threads.pause()) {
            startIf(true, this::popOne);
            assertThat(operation).isNotDone();
            pause.forEachBlock(supply, seen::add);
            pause.forEachBlock(supply(20, 64, exact), seen::add);
        }
        assertThat(Worker.result(operation)).isTrue();
        assertThat(seen).hasSize(before).contains(held.getLast());
        assertEachBlockIsInOnePlace(supply, held);
    }

    @Test
    void onlyALiveOwnerOtherThanTheCallerNeedsHandshakes() {
        Supply local = supply(64);
        List<Long> blocks = new ArrayList<>(List.of(alloc(local), Worker.once(() -> alloc(local))));
        try (Worker virtual = new Worker(Thread.ofVirtual())) {
            long forAStripe = alloc(local);
            threads.noteRefusal(); // which sends a thread with no bins to a stripe
            virtual.run(() -> free(local, forAStripe));
            threads.evictBins(local);
        }
        threads.evict(Reach.UNATTENDED);
        assertThat(inBins(local)).isZero();
        assertThat(handshakes).isZero();
        assertThat(other.call(this::area)).isSameAs(area);
        threads.evict(Reach.ALL);
        assertThat(handshakes).isEqualTo(2);
        assertEachBlockIsInOnePlace(local, blocks);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aPauseThatFailsLetsTheOwnerGoOnWithAllItsBlocks(int failing) {
        onHandshake = () -> {
            if (handshakes == failing) {
                throw new OutOfMemoryError();
            }
        };
        assertThatThrownBy(() -> threads.evict(Reach.ALL)).isInstanceOf(OutOfMemoryError.class);
        assertThat(other.call(this::popOne)).isTrue();
        assertThat(supply.depot.count()).isZero();
        assertEachBlockIsInOnePlace(supply, held);
    }

    @Test
    void anOperationThatIsInDoubtAcrossTheCloseFindsItsAreaAndDoesNotCount() {
        threads.close();
        assertThat(other.call(this::pushOne)).isFalse();
        assertThat(other.call(this::popOne)).isFalse();
        assertEachBlockIsInOnePlace(supply, held);
    }

    private boolean evictAround(Moment moment, Callable<Boolean> action) {
        startIf(moment == Moment.BEFORE_THE_STOP, action);
        onHandshake = () -> startIf(
                moment == (handshakes == 1 ? Moment.BEFORE_THE_FIRST_HANDSHAKE : Moment.BETWEEN_THE_HANDSHAKES),
                action);
        List<Future<Object>> eviction = new ArrayList<>();
        try (Worker evictor = new Worker()) {
            // While the depot is locked, the eviction stands still with its copy of the bin in hand.
            supply.depot.inspect(_ -> {
                eviction.add(evictor.startUntil("adopt", Executors.callable(() -> threads.evict(Reach.ALL))));
                startIf(moment == Moment.AFTER_THE_SECOND_HANDSHAKE, action);
            });
            Worker.result(eviction.getFirst());
        }
        onHandshake = () -> {};
        startIf(moment == Moment.AFTER_THE_PAUSE, action);
        threads.evict(Reach.ALL);
        startIf(moment == Moment.AFTER_ANOTHER_PAUSE, action);
        return Worker.result(operation);
    }

    private void startIf(boolean due, Callable<Boolean> action) {
        if (due) {
            operation = other.startUntil("lockSlowly", action);
        }
    }

    private void assertTheOwnerStartsAfresh() {
        assertEachBlockIsInOnePlace(supply, held);
        assertThat(other.call(this::popOne)).isFalse();
        held.add(other.call(() -> alloc(supply)));
        other.run(() -> cycle(supply, 1));
        area = other.call(this::area);
        assertThat(other.call(this::popOne)).isTrue();
        assertEachBlockIsInOnePlace(supply, held);
    }

    private boolean popOne() {
        long block = pop(area, supply);
        return block != 0 && held.add(block);
    }

    private boolean pushOne() {
        return push(area, supply, held.getLast()) && held.removeLast() != 0;
    }
}
