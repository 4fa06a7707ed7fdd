package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.thread.ThreadCaches.Reach;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How bins grow, and what holds them back. */
class BudgetTest extends ThreadRig {
    @ParameterizedTest
    @ValueSource(longs = {8, 256, 5000})
    void aBinStartsSmallAndGrowsUntilARepeatedBatchNeverMisses(long size) {
        Supply supply = supply(size);
        cycle(supply, 1);
        assertThat(capacity(supply)).isBetween(1, 100);
        IntStream.range(0, 30).forEach(_ -> cycle(supply, 1000));
        assertThat(Stream.generate(() -> pop(area(), supply)).limit(1000)).doesNotContain(Bins.NONE);
        assertThat(own().account.bytes()).isEqualTo(capacity(supply) * size);
    }

    @Test
    void aStreamInOneDirectionStopsItsBinsGrowthAtTheThreadsShare() {
        Supply supply = supply(KIB);
        IntStream.range(0, 10_000).forEach(_ -> alloc(supply));
        int capacity = capacity(supply);
        IntStream.range(0, 10_000).forEach(_ -> alloc(supply));
        assertThat(capacity(supply)).isEqualTo(capacity);
        assertThat(capacity * KIB).isBetween(perThread / 4, perThread);
    }

    @Test
    void aStreamInOneDirectionStopsAStripesBinAtAFewMagazines() {
        startWithMaximum(0);
        Supply supply = supply(64);
        IntStream.range(0, 10_000).forEach(_ -> alloc(supply));
        assertThat(capacity(supply)).isBetween(2 * supply.depot.magazineSize(), 3 * supply.depot.magazineSize());
    }

    @ParameterizedTest
    @ValueSource(longs = {4 * KIB, 64 * KIB, MIB})
    void aSizeThatWasSetIsATrueMaximumForSmallAndLargeBlocksTogether(long maximum) {
        startWithMaximum(maximum);
        List<Supply> supplies = Stream.of(64, 200, 1000, 5000, 32768, 131072)
                .map(size -> supply(size))
                .toList();
        long most = 0;
        for (int round = 0; round < 10; round++) {
            for (Supply supply : supplies) {
                cycle(supply, 300);
                locked(false, false, cache -> cache.freeLarge(large.create(160 * KIB, 0, 1, false)));
                ThreadCaches.Holding holding = threads.holdings().getFirst();
                assertThat(holding.capacity()).isEqualTo(maximum);
                most = Math.max(most, holding.bytes());
            }
        }
        assertThat(most).isBetween(maximum / 4, maximum);
    }

    @Test
    void otherwiseThreadsGrowFromOneBoundedPool() {
        Supply supply = supply(128 * KIB);
        IntStream.range(0, 40).forEach(_ -> cycle(supply, 4000));
        other.run(() -> IntStream.range(0, 40).forEach(_ -> cycle(supply, 4000)));
        assertThat(own().account.bytes()).isGreaterThan(8 * perThread);
        assertThat(other.call(() -> own().account.bytes()))
                .as("its own share is always there")
                .isGreaterThanOrEqualTo(perThread);
        assertThat(threads.holdings().stream()
                        .mapToLong(ThreadCaches.Holding::capacity)
                        .sum())
                .isLessThan(4000 * 128 * KIB);
    }

    @Test
    void aThreadThatSeldomMissesGetsOnlyTheStartOfThePoolHoweverLargeTheHeap() {
        Supply supply = supply(128 * KIB);
        IntStream.range(0, 3).forEach(_ -> cycle(supply, 1000));
        assertThat(own().account.bytes()).isBetween(perThread, perThread + 8 * MIB);
        own().account.earn(16 * MIB);
        IntStream.range(0, 40).forEach(_ -> cycle(supply, 1000));
        assertThat(own().account.bytes()).isGreaterThan(perThread + 15 * MIB);

        threads.evict(Reach.IDLE);
        IntStream.range(0, 40).forEach(_ -> cycle(supply, 1000));
        assertThat(own().account.bytes()).isLessThanOrEqualTo(perThread + 8 * MIB);
    }

    @Test
    void aThreadThatOnlyFreesEarnsNothing() {
        var _ = large.create(512 * MIB, 0, 1, false); // so that the pool is large
        List<Supply> supplies =
                IntStream.range(0, 100).mapToObj(_ -> supply(64 * KIB)).toList();

        for (int i = 0; i < 500_000; i++) {
            Supply supply = supplies.get(i % supplies.size());
            long block = fromSlab(supply);
            if (!free(supply, block)) {
                supply.slabs.giveOne(block);
            }
        }

        assertThat(own().account.bytes()).isBetween(perThread, perThread + 8 * MIB);
    }

    @Test
    void aTickTakesBackWhatIsBeyondTheShareEvenFromABusyThread() {
        Supply supply = supply(32 * KIB);
        other.run(() -> IntStream.range(0, 20).forEach(_ -> cycle(supply, 200)));
        assertThat(threads.holdings().getFirst().bytes()).isGreaterThan(perThread);
        threads.evict(Reach.IDLE);
        assertThat(other.call(() -> own().account.bytes())).isLessThanOrEqualTo(perThread);
        assertThat(supply.depot.takeCondemned(new long[1])).isZero();
        assertEachBlockIsInOnePlace(supply, List.of());
    }

    @Test
    void allThreadsAndStripesTogetherStayWithinAnEighthOfTheLimit() {
        limit = 8 * MIB;
        start();
        Supply supply = supply(16 * KIB);
        Runnable work = () -> IntStream.range(0, 20).forEach(_ -> cycle(supply, 100));
        work.run();
        assertThat(own().account.bytes()).isEqualTo(MIB);
        assertThat(other.call(() -> alloc(supply))).isZero();
        try (Worker virtual = new Worker(Thread.ofVirtual())) {
            assertThat(virtual.call(() -> alloc(supply))).isZero();
        }
        threads.evict(Reach.UNATTENDED);
        assertThat(other.call(() -> alloc(supply))).isPositive();
    }

    @Test
    void aBinThatKeepsMissingGetsTheBytesOfAnIdleOne() {
        startWithMaximum(4 * KIB);
        List<Supply> idle = Stream.generate(() -> supply(64)).limit(4).toList();
        idle.forEach(each -> cycle(each, 100));
        Supply needy = supply(64);
        assertThat(own().account.bytes()).isEqualTo(4 * KIB);
        assertThat(free(needy, fromSlab(needy))).isFalse();
        long refusals = Stream.generate(() -> alloc(needy))
                .limit(5000)
                .takeWhile(block -> block == Bins.NONE)
                .count();
        assertThat(refusals).isBetween(2L, 2000L);
        idle.forEach(each -> assertEachBlockIsInOnePlace(each, List.of()));
    }

    @Test
    void theWordsOfAnAreaAreBoundedByWhatAStateCanName() {
        Area area = new Area();
        List<Bin> bins = IntStream.range(Bins.FIRST_KEY, 310)
                .mapToObj(key -> new Bin(supply(key, 8, true)))
                .toList();
        bins.forEach(area::add);

        assertThat(bins.stream()
                        .filter(bin -> area.enlarge(bin, 4096, Area.MAX_BIN_WORDS))
                        .count())
                .isBetween(4L, 16L);
        assertThat(area.words.length).isLessThan(Bins.TOP_MASK);
        assertThat(bins).allMatch(bin -> bin.count(area.state(bin)) == 0);
    }

    @Test
    void busyThreadsShareAPartOfTheJavaHeapAndGetMoreOfItAsOthersFallIdle() {
        Budget budget = new Budget(heap, MIB, false);
        int count = (int) (Runtime.getRuntime().maxMemory() / MIB);
        List<Budget.Account> accounts =
                Stream.generate(() -> budget.open(false)).limit(count).toList();
        accounts.forEach(account -> account.noteRoom(10_000));
        assertThat(8L * accounts.getFirst().mostWords()).isLessThan(MIB / 32);

        accounts.subList(1, count).forEach(account -> account.noteRoom(512));
        assertThat(accounts.getFirst().mostWords()).isEqualTo(Area.MAX_BIN_WORDS);
    }

    @Test
    void anIdleThreadKeepsNoArea() {
        other.run(() -> cycle(supply(64), 1));
        ThreadCache idle = other.call(this::own);
        threads.evict(Reach.IDLE);
        assertThat(idle.area.words).isNotSameAs(Bins.NO_AREA);

        threads.evict(Reach.IDLE);
        assertThat(idle.area.words).isSameAs(Bins.NO_AREA);
    }

    @Test
    void verifyFindsCapacityThatWasNeverGranted() {
        Supply supply = supply(64);
        alloc(supply);
        long granted = own().account.bytes();
        Bin bin = own().area.find(supply.shape.key());
        bin.capacity++;
        assertThat(threads.verify())
                .singleElement()
                .asString()
                .contains("room for " + (granted + 64) + " bytes, with " + granted + " granted");
        bin.capacity--;
    }
}
