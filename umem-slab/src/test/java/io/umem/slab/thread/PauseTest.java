package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.slab.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each operation uses a handle that was read before the pause, as compiled code may. */
class PauseTest extends ThreadRig {
    private final FakeSupply supply = supply(5);
    private final List<Long> held = new ArrayList<>();
    private long handle;
    private Future<Boolean> operation;

    /** When the owner writes its bin's state. */
    enum Moment {
        BEFORE_THE_STOP(true),
        BEFORE_THE_FIRST_HANDSHAKE(true),
        BETWEEN_THE_HANDSHAKES(false),
        AFTER_THE_SECOND_HANDSHAKE(false),
        AFTER_THE_PAUSE(false);

        final boolean seen;

        Moment(boolean seen) {
            this.seen = seen;
        }
    }

    @BeforeEach
    void theOwnerHasABinAndHoldsABlock() {
        held.add(other.call(() -> alloc(supply)));
        handle = other.call(() -> handle(supply));
    }

    @ParameterizedTest
    @EnumSource
    void aPopCountsExactlyIfTheEvictionSawIt(Moment moment) {
        assertThat(evictAround(moment, this::popOne)).isEqualTo(moment.seen);
        assertThat(supply.inheritedAllocations).isEqualTo(held.size());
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
        FakeSupply evicted = supply(6);
        other.call(() -> alloc(evicted));
        onHandshake = () -> startIf(handshakes == handshake, pops ? this::popOne : this::pushOne);
        threads.evictBins(evicted);
        assertThat(Worker.result(operation)).isTrue();
        assertThat(supply.returned).isEmpty();
        assertThat(evicted.returned).hasSize(8);
        assertThat(other.call(() -> own().area.isStopped())).isFalse();
        assertEachBlockIsInOnePlace(supply, held);
    }

    @Test
    void anOwnerWaitsWhileItsBinsAreRead() {
        List<Long> seen = new ArrayList<>();
        try (Pause pause = threads.pause()) {
            startIf(true, this::popOne);
            assertThat(operation).isNotDone();
            pause.forEachBlock(supply, seen::add);
            pause.forEachBlock(supply(5), seen::add);
        }
        assertThat(Worker.result(operation)).isTrue();
        assertThat(seen).hasSize(8);
        assertEachBlockIsInOnePlace(supply, held);
    }

    @Test
    void onlyALiveOwnerOtherThanTheCallerNeedsHandshakes() {
        FakeSupply local = supply(6);
        alloc(local);
        Worker.once(() -> alloc(local));
        threads.evictBins(local);
        assertThat(local.returned).hasSize(16);
        assertThat(handshakes).isZero();
        assertThat(other.call(() -> own().area.isStopped())).isFalse();
        threads.evictAll();
        assertThat(handshakes).isEqualTo(2);
    }

    @Test
    void aPauseThatFailsLetsTheOwnerGoOnWithAllItsBlocks() {
        onHandshake = () -> {
            throw new OutOfMemoryError();
        };
        assertThatThrownBy(threads::evictAll).isInstanceOf(OutOfMemoryError.class);
        assertThat(other.call(this::popOne)).isTrue();

        supply.onInherit = onHandshake;
        onHandshake = () -> {};
        assertThatThrownBy(threads::evictAll).isInstanceOf(OutOfMemoryError.class);
        assertThat(other.call(this::popOne)).isTrue();
        supply.onInherit = () -> {};
        assertEachBlockIsInOnePlace(supply, held);
    }

    private boolean evictAround(Moment moment, Callable<Boolean> action) {
        startIf(moment == Moment.BEFORE_THE_STOP, action);
        onHandshake = () -> startIf(
                moment == (handshakes == 1 ? Moment.BEFORE_THE_FIRST_HANDSHAKE : Moment.BETWEEN_THE_HANDSHAKES),
                action);
        supply.onInherit = () -> startIf(moment == Moment.AFTER_THE_SECOND_HANDSHAKE, action);
        threads.evictAll();
        startIf(moment == Moment.AFTER_THE_PAUSE, action);
        onHandshake = () -> {};
        supply.onInherit = () -> {};
        return Worker.result(operation);
    }

    private void startIf(boolean now, Callable<Boolean> action) {
        if (now) {
            operation = other.startUntil("lockSlowly", action);
        }
    }

    private void assertTheOwnerStartsAfresh() {
        assertEachBlockIsInOnePlace(supply, held);
        assertThat(other.call(this::popOne)).isFalse();
        held.add(other.call(() -> alloc(supply)));
        assertThat(other.call(this::popOne)).isTrue();
        assertEachBlockIsInOnePlace(supply, held);
    }

    private boolean popOne() {
        long block = pop(handle, supply);
        return block != 0 && held.add(block);
    }

    private boolean pushOne() {
        return push(handle, supply, held.getLast()) && held.removeLast() != 0;
    }
}
