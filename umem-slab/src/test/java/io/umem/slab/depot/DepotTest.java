package io.umem.slab.depot;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DepotTest {
    private final Depot depot = new Depot(8 * KIB, false, 1);

    @Test
    void givesTheNewestBlocksBackFirst() {
        assertThat(depot.takeOne()).isZero();
        assertThat(depot.put(new long[] {1, 2, 3, 99}, 0, 3)).isTrue();
        assertThat(depot.putOne(4)).isTrue();
        assertThat(LongStream.rangeClosed(0, 4).filter(depot::isOnTop)).containsExactly(4L);
        assertThat(depot.takeOne()).isEqualTo(4);
        assertThat(take(2)).containsExactly(2, 3);
        assertThat(take(2)).containsExactly(1);
        assertThat(depot.isOnTop(1)).isFalse();
        assertThat(depot.count()).isZero();
    }

    @Test
    void isBoundedUnlessItsBlocksAreCostlyAndTakesAllOfAMagazineOrNone() {
        long accepted = LongStream.rangeClosed(1, 40_000).filter(depot::putOne).count();
        assertThat(accepted * 8 * KIB).isBetween(MIB, 64 * MIB);
        depot.takeOne();
        assertThat(depot.put(new long[2], 0, 2)).isFalse();
        assertThat(depot.count()).isEqualTo(accepted - 1);
        depot.adopt(new long[3], 3, false);
        assertThat(depot.count()).isEqualTo(accepted + 2);
        assertThat(depot.putOne(1)).isFalse();

        assertThat(new Depot(8 * KIB, true, 1).put(new long[40_000], 0, 40_000)).isTrue();
    }

    @Test
    void magazinesAreSmallerForLargerBlocks() {
        int[] sizes = LongStream.of(8, 1024, 65536, 8 * MIB, 1L << 61)
                .mapToInt(size -> new Depot(size, false, 1).magazineSize())
                .toArray();
        assertThat(Arrays.stream(sizes).boxed().toList().reversed()).isSorted();
        assertThat(sizes[4]).isPositive().isLessThan(sizes[0]);
    }

    @Test
    void condemnsWhatLayUnusedForAWholeInterval() {
        depot.put(new long[] {1, 2, 3, 4, 5}, 0, 5);
        depot.condemn(false);
        assertThat(condemned()).isEmpty();

        depot.put(take(2), 0, 2);
        depot.condemn(false);
        assertThat(depot.count()).isEqualTo(5);
        assertThat(condemned()).hasSize(3);
        assertThat(condemned()).isEmpty();

        depot.condemn(false);
        assertThat(take(1)).as("a condemned block still serves").hasSize(1);
        assertThat(condemned()).hasSize(1);
        assertThat(depot.count()).isZero();
    }

    @Test
    void adoptedBlocksAreCondemnedIfAskedAndAReapCondemnsAll() {
        depot.adopt(new long[] {1, 2}, 2, false);
        depot.adopt(new long[] {3, 4, 99}, 2, true);
        assertThat(condemned()).containsExactly(3, 4);
        depot.condemn(true);
        assertThat(depot.takeCondemned(new long[1])).isOne();
        assertThat(condemned()).containsExactly(1);
    }

    @Test
    void aClosedDepotTakesOnlyWhatItIsMadeToAdopt() {
        depot.close();
        assertThat(depot.putOne(1)).isFalse();
        assertThat(depot.put(new long[] {1}, 0, 1)).isFalse();
        depot.adopt(new long[] {2}, 1, true);
        assertThat(condemned()).containsExactly(2);
    }

    /** They come back when a destructor has met a full Java heap, so settling cannot make room itself. */
    @Test
    void keepsRoomForCondemnedBlocksUntilTheyAreSettled() {
        long[] away = LongStream.rangeClosed(1, 16).toArray();
        depot.adopt(away, away.length, true);
        assertThat(depot.takeCondemned(away)).isEqualTo(16);
        depot.condemn(false);
        assertThat(depot.put(new long[16], 0, 16)).isTrue();

        depot.settle(away, 16, 3);

        long[] again = new long[16];
        assertThat(depot.takeCondemned(again)).isEqualTo(3);
        assertThat(again).startsWith(1, 2, 3);
        assertThat(depot.count()).isEqualTo(16);
    }

    @Test
    void magazinesDoubleOnlyForWaitsWithinAnIntervalAndUpToABound() {
        int first = depot.magazineSize();
        LongStream.rangeClosed(1, 100).forEach(depot::putOne);
        try (Worker worker = new Worker()) {
            contend(worker);
            depot.condemn(false);
            contend(worker);
            assertThat(depot.magazineSize()).isEqualTo(first);
            contend(worker);
            assertThat(depot.magazineSize()).isEqualTo(2 * first);
            LongStream.range(0, 24).forEach(_ -> contend(worker));
        }
        assertThat(depot.magazineSize()).isGreaterThan(2 * first).isLessThanOrEqualTo(Depot.LARGEST_MAGAZINE);
    }

    private void contend(Worker worker) {
        List<Future<Long>> trades = new ArrayList<>();
        depot.inspect(_ -> trades.add(worker.startUntil("lockSlowly", depot::takeOne)));
        assertThat(Worker.result(trades.getFirst())).isPositive();
    }

    private long[] take(int wanted) {
        long[] out = new long[wanted];
        return Arrays.copyOf(out, depot.take(out, 0, wanted));
    }

    private long[] condemned() {
        long[] out = new long[100];
        return Arrays.copyOf(out, depot.takeCondemned(out));
    }
}
