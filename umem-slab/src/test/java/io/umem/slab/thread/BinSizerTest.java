package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.magazine.MagazineLayer;
import io.umem.slab.magazine.MagazineLayer.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinSizerTest extends ThreadRig {
    private final FakeSupply supply = supply(1);

    @ParameterizedTest
    @CsvSource({"8, 16, 2048", "256, 8, 1024", "5000, 2, 52", "262144, 1, 1"})
    void aBinDoublesOnEachMissUpToAQuarterOfTheThreadsBytes(long size, int first, int most) {
        FakeSupply sized = new FakeSupply(1, size, stripes);
        for (int miss = 0; miss < 10; miss++) {
            long before = sized.made;
            own().alloc(sized);
            int capacity = Math.min(first << miss, most);
            assertThat(bin(sized).capacity).isEqualTo(capacity);
            assertThat(own().sizer.bytes()).isEqualTo(capacity * size);
            assertThat(sized.made - before).isEqualTo(Math.min(capacity / 2 + 1, 256));
            own().area.setCount(bin(sized), 0);
        }
        assertThat(threads.canCache(262144)).isTrue();
        assertThat(threads.canCache(262145)).isFalse();
    }

    @Test
    void allThreadsTogetherStayWithinTheTotal() {
        use(4 * KIB, 4 * KIB + 200);
        spendTheThreadsBytes();
        assertThat(alloc(supply)).isEqualTo(ThreadCache.NO_BIN);
        assertThat(other.call(() -> alloc(supply))).isPositive();
        assertThat(other.call(() -> bin(supply).capacity)).isEqualTo(3);
        assertThat(other.call(() -> alloc(supply(2)))).isEqualTo(ThreadCache.NO_BIN);
        threads.evictOwn();
        assertThat(other.call(() -> alloc(supply(3)))).isPositive();
    }

    @Test
    void aBinThatKeepsMissingTakesHalfOfAnIdleOne() {
        use(4 * KIB, MIB);
        List<FakeSupply> idle = spendTheThreadsBytes();
        LongStream.range(0, 8)
                .forEach(_ -> free(idle.getFirst(), idle.getFirst().make()));
        long refusals = LongStream.generate(() -> alloc(supply))
                .limit(5000)
                .takeWhile(block -> block == ThreadCache.NO_BIN)
                .count();
        assertThat(refusals).as("31 misses, each passed by 32 times").isEqualTo(31 * 33);
        assertThat(own().area.bins()).map(bin -> bin.capacity).containsExactly(8, 16, 16, 16, 8);
        assertEachBlockIsInOnePlace(idle.getFirst(), List.of(9L));
    }

    @Test
    void binsThatAllMissKeepTheirShares() {
        use(4 * KIB, MIB);
        List<FakeSupply> busy = spendTheThreadsBytes();
        for (int round = 0; round < 100; round++) {
            own().sizer.onMiss(bin(busy.getFirst()));
            own().sizer.onMiss(bin(busy.get(1)));
            own().sizer.onMiss(bin(busy.getLast()));
        }
        LongStream.range(0, 1024).forEach(_ -> alloc(supply));
        assertThat(own().area.bins()).map(bin -> bin.capacity).containsExactly(16, 16, 8, 16, 8);
    }

    @Test
    void aFreePassesByABinThatHasNoBytesUnlessItIsVetted() {
        use(4 * KIB, MIB);
        spendTheThreadsBytes();
        assertThat(own().free(supply, 1, true)).isEqualTo(Outcome.REFUSED);
        assertThat(Stream.generate(() -> own().free(supply, 1, false)).limit(32))
                .containsOnly(Outcome.REFUSED);
        assertThat(own().free(supply, 1, false)).isEqualTo(Outcome.UNSURE);
    }

    @Test
    void theSlotsOfAnAreaAreBounded() {
        use(245_760, 245_760); // so tight that a grant which is not given back shows
        List<FakeSupply> supplies = IntStream.rangeClosed(1, 16)
                .mapToObj(key -> new FakeSupply(key, 8, stripes))
                .toList();
        for (FakeSupply each : supplies) {
            alloc(each);
            IntStream.range(0, 8).forEach(_ -> own().sizer.onMiss(bin(each)));
        }
        assertThat(own().sizer.bytes()).isEqualTo(8 * (14 * 2048 + 1024 + 256));
        supplies.forEach(each -> assertEachBlockIsInOnePlace(each, List.of(9L)));
        threads.evictBins(supplies.getFirst());
        alloc(supplies.getLast());
        own().sizer.onMiss(bin(supplies.getLast()));
        assertThat(bin(supplies.getLast()).capacity).isEqualTo(512);
    }

    @Test
    void aBinThatCannotGrowBorrowsOutsideTheThreadsBytes() {
        use(4 * KIB, MIB);
        borrow();
        assertThat(bin(supply).isOut()).isTrue();
        assertThat(bin(supply).capacity).isEqualTo(512);
        assertThat(own().sizer.bytes()).isZero();
        assertThat(threads.verify()).isEmpty();
        threads.evictAll();
        assertThat(supply.magazines().offer(0)).as("the loan is over").isPositive();
    }

    @ParameterizedTest
    @CsvSource({"67584, true", "67582, false"})
    void loansLeaveHalfOfTheTotalAlone(long total, boolean lent) {
        use(4 * KIB, total);
        borrow();
        assertThat(bin(supply).isOut()).isEqualTo(lent);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5, 1000})
    void aRecalledLoanGoesBackWithTheNextOperation(int roomInTheCache) {
        use(4 * KIB, 67584);
        List<Long> held = borrow();
        supply.room = roomInTheCache;
        other.call(() -> supply.magazines().pop(0));
        assertThat(supply.returned).isEmpty();
        held.add(alloc(supply));
        assertThat(bin(supply).isOut()).isFalse();
        assertThat(bin(supply).capacity).isZero();
        assertThat(own().area.isStopped()).isFalse();
        assertThat(cached(supply)).isEmpty();
        assertEachBlockIsInOnePlace(supply, held);
        borrow();
        assertThat(bin(supply).isOut()).as("all its bytes were given back").isTrue();
    }

    @Test
    void aRecallThatComesAfterTheLoanChangesNothing() {
        alloc(supply);
        bin(supply).recall();
        alloc(supply);
        assertThat(bin(supply).isRecalled()).isFalse();
        assertThat(cached(supply)).hasSize(7);
    }

    @Test
    void aLoanThatAnotherThreadForestallsIsUndone() {
        use(4 * KIB, 67584);
        MagazineLayer magazines = supply.magazines();
        supply.onMagazines = () -> {
            if (bin(supply) != null && bin(supply).isOut()) {
                other.call(() -> magazines.pop(0));
            }
        };
        List<Long> held = borrow();
        assertThat(bin(supply).isOut()).isFalse();
        assertThat(bin(supply).capacity).isEqualTo(16);
        assertEachBlockIsInOnePlace(supply, held);
        supply.onMagazines = () -> {};
        borrow();
        assertThat(bin(supply).isOut()).isTrue();
    }

    @Test
    void verifyFindsCapacityThatWasNeverGranted() {
        alloc(supply);
        bin(supply).capacity++;
        assertThat(threads.verify()).singleElement().asString().contains("room for 1088 bytes, with 1024 granted");
        bin(supply).capacity--;
    }

    /** Earns a loan and then misses twice; returns the blocks that this took. */
    private List<Long> borrow() {
        IntStream.range(0, 40).forEach(_ -> supply.magazines().pop(0));
        return new ArrayList<>(Stream.generate(() -> alloc(supply)).limit(10).toList());
    }

    private List<FakeSupply> spendTheThreadsBytes() {
        List<FakeSupply> supplies =
                IntStream.range(11, 15).mapToObj(this::supply).toList();
        supplies.forEach(this::alloc);
        return supplies;
    }
}
