package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.depot.Depot;
import io.umem.slab.slabs.Slab;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One thread's bins: the hit path, and the trades that a miss makes. */
class BinsTest extends ThreadRig {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHitPathIsAStackThatRefusesItsTopBlockAndStopsAtBothEnds(boolean exact) {
        Supply supply = supply(20, 64, exact);
        List<Long> pushed = new ArrayList<>(List.of(fromSlab(supply)));
        assertThat(free(supply, pushed.getFirst())).isTrue();
        assertThat(push(area(), supply, pushed.getFirst())).isFalse();
        assertThat(own().wasFreedLast(supply, pushed.getFirst())).isTrue();
        while (pushed.size() < capacity(supply)) {
            pushed.add(fromSlab(supply));
            assertThat(push(area(), supply, pushed.getLast())).isTrue();
        }
        assertThat(push(area(), supply, fromSlab(supply))).isFalse();
        assertThat(Stream.generate(() -> pop(area(), supply))
                        .limit(pushed.size())
                        .toList())
                .isEqualTo(pushed.reversed());
        assertThat(pop(area(), supply)).isZero();

        List<List<Object>> bins = new ArrayList<>();
        threads.forEachBin(
                null, (thread, source, blocks, allocations) -> bins.add(List.of(thread, source, blocks, allocations)));
        assertThat(bins).containsExactly(List.of(Thread.currentThread(), supply, 0, (long) pushed.size()));
    }

    @Test
    void aPushRefusesAnInteriorAddressAndInAnExactCacheAnyFreeBlock() {
        Supply supply = supply(20, 64, true);
        List<Long> blocks = List.of(alloc(supply), alloc(supply), alloc(supply));
        assertThat(push(area(), supply, blocks.getFirst() + 8)).isFalse();
        assertThat(blocks).allMatch(block -> push(area(), supply, block));
        assertThat(blocks).noneMatch(block -> push(area(), supply, block));
        assertEachBlockIsInOnePlace(supply, List.of());
    }

    @Test
    void aBlockIsComparedWithTheTopOfItsBinOrElseOfTheDepot() {
        Supply supply = supply(64);
        long inDepot = fromSlab(supply);
        long inBin = fromSlab(supply);
        assertThat(own().wasFreedLast(supply, inDepot)).isFalse();
        assertThat(supply.flush(new long[] {inDepot}, 0, 1)).isTrue();
        assertThat(own().wasFreedLast(supply, inDepot)).isTrue();
        assertThat(own().wasFreedLast(supply, inBin)).isFalse();
        assertThat(free(supply, inBin)).isTrue();
        assertThat(own().wasFreedLast(supply, inBin)).isTrue();
    }

    @Test
    void aKeyWithNoBinAndAThreadWithNoAreaCanNeitherPopNorPush() {
        Supply supply = supply(20, 64, false);
        long block = fromSlab(supply);
        Slab slab = supply.slabs.slabOf(block);
        assertThat(area()).isSameAs(Bins.NO_AREA);
        for (int round = 0; round < 2; round++) {
            long[] area = area();
            assertThat(IntStream.range(0, Bins.KEY_LIMIT)
                            .filter(key -> key == 0 || key >= Bins.FIRST_KEY)
                            .filter(key -> Bins.pop(area, (char) key, false) != Bins.NONE
                                    || Bins.push(area, (char) key, false, slab, block) != Bins.REFUSED)
                            .count())
                    .isEqualTo(round);
            alloc(supply);
        }
    }

    @Test
    void theHitPathFollowsAnAreaThatMoves() {
        Supply near = supply(64);
        long block = alloc(near);
        free(near, block);
        long[] before = area();
        Supply far = supply(Bins.KEY_LIMIT - 1, 64, false);
        cycle(far, 1);
        assertThat(area()).isNotSameAs(Bins.NO_AREA).isNotSameAs(before);
        assertThat(pop(area(), near)).isEqualTo(block);
        assertThat(pop(area(), far)).isPositive();
    }

    @Test
    void aFullBinPassesBlocksOnThroughTheDepotToAnotherThread() {
        Supply supply = supply(64);
        List<Long> blocks =
                Stream.generate(() -> fromSlab(supply)).limit(10_000).toList();
        assertThat(blocks).allMatch(block -> free(supply, block));
        assertThat(inBins(supply)).isLessThanOrEqualTo(capacity(supply));
        assertThat(supply.depot.count()).isPositive();
        long block = other.call(() -> alloc(supply));
        assertThat(block).isIn(blocks);
        assertEachBlockIsInOnePlace(supply, List.of(block));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatTheDepotRefusesGoesToTheSlabsUnlessItIsConstructed(boolean constructed) {
        Supply supply = new Supply(layer(shape(64, 8, 1, 20, true)), new Depot(64, false, 3), constructed);
        supply.depot.close();
        List<Long> blocks =
                Stream.generate(() -> fromSlab(supply)).limit(10_000).toList();
        List<Long> refused =
                blocks.stream().filter(block -> !free(supply, block)).toList();
        assertThat(refused).hasSize(constructed ? 10_000 - capacity(supply) : 0);
        assertEachBlockIsInOnePlace(supply, refused);
    }

    @Test
    void constructedBlocksNeverComeStraightFromTheSlabs() {
        Supply supply = new Supply(layer(shape(64, 8, 1, 20, false)), new Depot(64, true, 3), true);
        assertThat(alloc(supply)).isZero();
        assertThat(supply.slabs.totals().created()).isZero();
    }

    @Test
    void anExhaustedCacheGivesNothingAndAClosedOneGetsNoBin() {
        Supply closed = supply(64);
        long block = fromSlab(closed);
        closed.close();
        assertThat(alloc(closed)).isZero();
        assertThat(free(closed, block)).isFalse();
        assertThat(own().area.bins).isEmpty();
        backend.capacity = 0;
        assertThat(alloc(supply(512 * KIB))).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {16 * KIB, MIB})
    void noBlockIsLostOrDoubledAsBinsGrowMoveAndGo(long maximum) {
        startWithMaximum(maximum);
        Random random = new Random(maximum);
        List<Supply> supplies = IntStream.of(12, 13, 14, 15, 63, 64, 701, Bins.KEY_LIMIT - 1)
                .mapToObj(key -> supply(key, 64, key % 2 == 0))
                .toList();
        List<ArrayList<Long>> held =
                supplies.stream().map(_ -> new ArrayList<Long>()).toList();
        for (int step = 0; step < 160; step++) {
            int which = random.nextInt(1 + step / 20);
            Supply each = supplies.get(which);
            List<Long> blocks = held.get(which);
            boolean allocates = blocks.isEmpty() || random.nextBoolean();
            for (int i = random.nextInt(1 << random.nextInt(12)); i >= 0; i--) {
                if (allocates) {
                    long block = alloc(each);
                    blocks.add(block == Bins.NONE ? fromSlab(each) : block);
                } else if (!blocks.isEmpty() && free(each, blocks.getLast())) {
                    blocks.removeLast();
                }
            }
            if (step % 16 == 15) {
                threads.evictBins(each);
            }
        }
        IntStream.range(0, 8).forEach(i -> assertEachBlockIsInOnePlace(supplies.get(i), held.get(i)));
    }
}
