package io.umem.slab.magazine;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DepotTest {
    private final Depot depot = new Depot(2, 4, 1);

    @Test
    void acceptsFullMagazinesUpToItsBoundAndGivesTheNewestBack() {
        Magazine newest = full(3, 4);
        assertThat(depot.tradeFull(full(1, 2)).rounds).hasSize(2);
        assertThat(depot.tradeFull(newest)).isNotNull();
        assertThat(depot.tradeFull(full(5, 6))).isNull();
        assertThat(depot.tradeFull(null)).isNotNull();
        assertThat(depot.rounds()).isEqualTo(4);

        Magazine spent = new Magazine(2);
        assertThat(depot.tradeEmpty(spent)).isSameAs(newest);
        assertThat(depot.tradeFull(null)).isSameAs(spent);
    }

    @Test
    void keepsAnEmptyMagazineOnlyInTrade() {
        Magazine spent = new Magazine(2);
        assertThat(depot.tradeEmpty(spent)).isNull();
        assertThat(depot.tradeFull(null)).isNotSameAs(spent);
    }

    @Test
    void condemnsWhatLayUnusedForAWholeInterval() {
        Magazine idle = full(1, 2);
        Magazine busy = full(3, 4);
        depot.tradeFull(idle);
        depot.tradeFull(busy);
        depot.condemnSpare(false);
        assertThat(depot.takeCondemned()).isNull();

        depot.tradeFull(depot.tradeEmpty(null));
        depot.condemnSpare(false);
        List<Long> rounds = new ArrayList<>();
        depot.forEachRound(rounds::add);
        assertThat(rounds).containsExactly(3L, 4L, 1L, 2L);
        assertThat(depot.rounds()).isEqualTo(4);
        assertThat(depot.takeCondemned()).isSameAs(idle);
        assertThat(depot.takeCondemned()).isNull();

        depot.condemnSpare(false);
        assertThat(depot.tradeEmpty(null))
                .as("a condemned magazine still serves")
                .isSameAs(busy);
        assertThat(depot.rounds()).isZero();
    }

    @Test
    void spareEmptyMagazinesAreDropped() {
        Magazine spent = new Magazine(2);
        depot.condemn(full(1, 2));
        depot.tradeEmpty(spent);
        depot.condemn(new Magazine(2));
        depot.condemnSpare(true);
        assertThat(depot.takeCondemned()).isNull();
        assertThat(depot.tradeFull(null)).isNotSameAs(spent);
    }

    @Test
    void magazinesDoubleTwiceUnderContentionWithinAnInterval() {
        depot.noteContention();
        depot.condemnSpare(false);
        List<Integer> sizes = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            depot.noteContention();
            sizes.add(depot.magazineSize());
        }
        assertThat(sizes).containsExactly(2, 4, 4, 8, 8, 8, 8);
    }

    @Test
    void onlyAWaitForTheLockCountsAsContention() {
        Depot touchy = new Depot(2, 4, 0);
        touchy.tradeFull(full(1));
        assertThat(touchy.magazineSize()).isEqualTo(2);
        try (Worker worker = new Worker()) {
            List<Future<Magazine>> trades = new ArrayList<>();
            touchy.forEachRound(_ -> trades.add(worker.startUntil("parkNanos", () -> touchy.tradeFull(null))));
            assertThat(Worker.result(trades.getFirst()).rounds).hasSize(4);
        }
        assertThat(touchy.lockCount()).isEqualTo(3);
    }

    @Test
    void magazinesThatAreInUseSurviveAResizeAndAreThenDropped() {
        Depot roomy = new Depot(2, 100, 0);
        MagazinePair pair = new MagazinePair();
        LongStream.rangeClosed(1, 9).forEach(block -> pair.push(block, roomy));
        assertThat(LongStream.generate(() -> pair.pop(roomy)).limit(4)).containsExactly(9L, 8L, 7L, 6L);
        roomy.noteContention();
        assertThat(roomy.tradeFull(null).rounds).hasSize(4);
        LongStream.rangeClosed(6, 20).forEach(block -> pair.push(block, roomy));
        assertThat(LongStream.generate(() -> pair.pop(roomy)).limit(21).sorted().toArray())
                .isEqualTo(LongStream.rangeClosed(0, 20).toArray());
        assertThat(Stream.generate(() -> roomy.tradeFull(null).rounds.length).limit(10))
                .containsOnly(4);
    }

    private static Magazine full(long... rounds) {
        return new Magazine(rounds);
    }
}
