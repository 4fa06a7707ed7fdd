package io.umem.slab.magazine;

import static io.umem.slab.FakeBackend.KIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.magazine.MagazineLayer.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MagazineLayerTest {
    private final Stripes stripes = new Stripes(2);

    /** Its magazines hold eight rounds. */
    private final MagazineLayer layer = new MagazineLayer(stripes, 8 * KIB, false, 3, true);

    private static final class FakeLoan implements Loan {
        boolean out = true;
        int recalls;

        @Override
        public boolean isOut() {
            return out;
        }

        @Override
        public void recall() {
            recalls++;
        }
    }

    @ParameterizedTest
    @CsvSource({"8, 128", "1024, 64", "65536, 8", "131072, 8", "262144, 4", "8388608, 1"})
    void magazinesAreSmallerForLargerBlocks(long blockSize, int rounds) {
        assertThat(new MagazineLayer(stripes, blockSize, false, 3, true).magazineSize())
                .isEqualTo(rounds);
    }

    @ParameterizedTest
    @CsvSource({"2, 8192, false, 528", "8, 8192, false, 1040", "2, 128, false, 33024", "2, 8192, true, 40000"})
    void holdsAPairAndABoundedDepot(int stripeCount, long blockSize, boolean costly, int held) {
        MagazineLayer bounded = new MagazineLayer(new Stripes(stripeCount), blockSize, costly, 3, true);
        assertThat(bounded.put(0, new long[40_000], 0, 40_000)).isEqualTo(held);
        assertThat(bounded.rounds()).isEqualTo(held);
    }

    @Test
    void aPairServesAMagazinesWorthEitherWayWithoutTheDepot() {
        put(0, 1, 16);
        long trips = layer.depotLockCount();
        for (int turn = 0; turn < 3; turn++) {
            assertThat(LongStream.generate(() -> layer.pop(0)).limit(16).sum()).isEqualTo(136);
            LongStream.rangeClosed(1, 16).forEach(block -> layer.push(0, block, false));
        }
        assertThat(layer.depotLockCount()).isEqualTo(trips).isEqualTo(2);
        assertThat(layer.allocations()).isEqualTo(48);
        assertThat(layer.stripeLockCount()).isEqualTo(97);
    }

    @Test
    void stripesShareOnlyWhatReachedTheDepot() {
        put(0, 1, 20);
        long[] out = new long[22];
        assertThat(layer.take(1, out, 1, 3)).isEqualTo(3);
        assertThat(layer.take(1, out, 4, 9)).isEqualTo(5);
        assertThat(layer.pop(1)).isZero();
        List<Long> left = new ArrayList<>();
        layer.whileLocked(() -> layer.forEachRound(left::add));
        assertThat(left).hasSize(12).allMatch(block -> block > 8);
        assertThat(layer.take(0, out, 9, 6)).isEqualTo(6);
        assertThat(layer.take(0, out, 15, 7)).isEqualTo(6);
        assertThat(Arrays.stream(out, 1, 21).sorted().toArray())
                .isEqualTo(LongStream.rangeClosed(1, 20).toArray());
    }

    @Test
    void aBlockIsComparedWithTheLastOrElseVetted() {
        assertThat(layer.isOnTop(0, 7)).isFalse();
        assertThat(layer.push(0, 7, false)).isEqualTo(Outcome.UNSURE);
        assertThat(layer.push(0, 7, true)).isEqualTo(Outcome.CACHED);
        assertThat(layer.isOnTop(0, 7)).isTrue();
        assertThat(layer.push(0, 7, true)).isEqualTo(Outcome.REPEATED);
        assertThat(layer.push(0, 8, false)).isEqualTo(Outcome.CACHED);
        assertThat(layer.isOnTop(0, 7)).isFalse();
        put(0, 100, 1000);
        assertThat(layer.push(0, 9, false)).isEqualTo(Outcome.UNSURE);
        assertThat(layer.push(0, 9, true)).isEqualTo(Outcome.REFUSED);
    }

    @Test
    void aPairIsUnloadedAfterAnIdleInterval() {
        put(0, 1, 10);
        put(1, 11, 13);
        layer.condemnSpare(false);
        assertThat(layer.pop(1)).isEqualTo(13);
        layer.condemnSpare(false);
        assertThat(condemned()).hasSize(10).allMatch(block -> block <= 10);
        assertThat(layer.pop(1)).isEqualTo(12);
        put(1, 21, 40);
        layer.condemnSpare(true);
        assertThat(condemned()).hasSize(21);
        assertThat(layer.rounds()).isZero();
    }

    @Test
    void partOfACondemnedMagazineCanBePutBack() {
        layer.condemn(new long[] {1, 2, 3});
        layer.condemn(layer.takeCondemned(), 2);
        assertThat(condemned()).containsExactly(1L, 2L);
    }

    @Test
    void aDisabledLayerMovesNothing() {
        put(0, 1, 3);
        layer.disable();
        assertThat(layer.magazineSize()).isZero();
        assertThat(layer.pop(0)).isZero();
        assertThat(layer.take(0, new long[1], 0, 1)).isZero();
        assertThat(layer.push(0, 9, true)).isEqualTo(Outcome.REFUSED);
        assertThat(layer.push(0, 9, false)).isEqualTo(Outcome.UNSURE);
        put(0, 4, 6);
        assertThat(layer.rounds()).isEqualTo(3);
    }

    @Test
    void aSoleUserEarnsOneLoanAtATime() {
        FakeLoan loan = new FakeLoan();
        assertThat(layer.lend(0, loan)).isFalse();
        assertThat(visitsToEarnALoan()).isEqualTo(17);
        assertThat(layer.offer(0)).isEqualTo(32);
        assertThat(Worker.once(() -> layer.lend(0, loan))).isFalse();
        assertThat(layer.lend(0, loan)).isTrue();
        assertThat(layer.offer(0)).isZero();
        assertThat(layer.lend(0, new FakeLoan())).isFalse();
        assertThat(layer.lend(0, loan)).as("the same bin, out anew").isTrue();
        loan.out = false;
        assertThat(layer.offer(0)).isEqualTo(32);
        Worker.once(() -> layer.pop(0));
        assertThat(loan.recalls).isZero();
    }

    @Test
    void anotherThreadRecallsALoanOnceAndTheNextIsHarderToEarn() {
        for (int patience = 16; patience <= 64; patience *= 2) {
            assertThat(visitsToEarnALoan()).isEqualTo(patience + 1);
            FakeLoan loan = new FakeLoan();
            assertThat(layer.lend(0, loan)).isTrue();
            Worker.once(() -> layer.take(0, new long[1], 0, 1));
            Worker.once(() -> layer.pop(0));
            assertThat(loan.recalls).isOne();
            loan.out = false;
        }
        layer.condemnSpare(true);
        assertThat(visitsToEarnALoan()).isEqualTo(17);
    }

    @Test
    void threadsAreSpreadOverTheStripes() {
        Stripes three = new Stripes(3);
        assertThat(IntStream.generate(three::assign).limit(4)).containsExactly(0, 1, 2, 0);
        int[] threads = new int[3];
        LongStream.range(0, 300).forEach(id -> threads[three.of(id)]++);
        assertThat(Arrays.stream(threads)).allMatch(count -> count > 90);
    }

    private int visitsToEarnALoan() {
        int visits = 0;
        for (; layer.offer(0) == 0 && visits < 1000; visits++) {
            layer.pop(0);
        }
        return visits;
    }

    private void put(int stripe, long first, long last) {
        layer.put(stripe, LongStream.rangeClosed(first - 1, last).toArray(), 1, (int) (last - first + 1));
    }

    private List<Long> condemned() {
        List<Long> blocks = new ArrayList<>();
        for (Magazine magazine; (magazine = layer.takeCondemned()) != null; ) {
            Arrays.stream(magazine.rounds(), 0, magazine.count()).forEach(blocks::add);
        }
        return blocks;
    }
}
