package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.thread.ThreadCaches.Reach;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which cache serves which thread, and which are emptied when. */
class ThreadCachesTest extends ThreadRig {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aThreadWhoseSlotIsTakenUsesAnotherOrNone(int taken) {
        Supply supply = supply(64);
        long rival = Thread.currentThread().threadId() + threads.salt() + (1L << 40);
        int[] slots = IntStream.range(0, taken)
                .map(_ -> ThreadTable.claim(rival, Bins.NO_AREA.clone()))
                .toArray();
        try {
            long block = alloc(supply);
            assertThat(area()).isSameAs(taken < 2 ? own().area.words : Bins.NO_AREA);
            assertThat(free(supply, block)).isTrue();
            assertThat(alloc(supply)).isEqualTo(block);
        } finally {
            Arrays.stream(slots).filter(slot -> slot != ThreadTable.NO_SLOT).forEach(ThreadTable::release);
        }
        threads.evict(Reach.IDLE);
        cycle(supply, 1);
        assertThat(area())
                .as("after a tick, with the slots free")
                .isSameAs(own().area.words)
                .isNotSameAs(Bins.NO_AREA);
    }

    @Test
    void manyThreadsArePausedAFewHundredAtATime() {
        Supply supply = supply(64);
        List<Worker> workers = Stream.generate(Worker::new).limit(300).toList();
        try {
            workers.forEach(worker -> worker.run(() -> free(supply, alloc(supply))));

            threads.evict(Reach.ALL);

            assertThat(handshakes).as("two for each pause").isEqualTo(4);
            assertThat(threads.holdings()).isEmpty();
        } finally {
            workers.forEach(Worker::close);
        }
    }

    @Test
    void aNewThreadAdoptsTheCacheOfADeadOneButNotOfALiveOne() {
        Supply supply = supply(64);
        ThreadCache live = other.call(this::own);
        long block = fromSlab(supply);
        ThreadCache dead = Worker.once(() -> free(supply, block) ? own() : null);
        long token = dead.owner.threadId() + threads.salt();
        assertThat(own()).isSameAs(dead).isNotSameAs(live);
        assertThat(ThreadTable.find(token - Thread.currentThread().threadId()))
                .as("the entry of the dead")
                .isSameAs(Bins.NO_AREA);
        assertThat(pop(area(), supply)).isEqualTo(block);
    }

    @Test
    void theDeadAreFoundBehindManyLiveThreadsThoughVirtualOnesComeBetween() {
        Supply supply = supply(64);
        List<Worker> idlers = Stream.generate(Worker::new).limit(100).toList();
        idlers.forEach(idler -> idler.call(this::own));
        Set<ThreadCache> used = new HashSet<>();
        for (int i = 0; i < 100; i++) {
            used.add(Worker.once(this::own));
            try (Worker virtual = new Worker(Thread.ofVirtual())) {
                virtual.run(() -> cycle(supply, 1));
            }
        }
        idlers.forEach(Worker::close);
        assertThat(used).hasSize(1);
    }

    @Test
    void anHeirSettlesAPauseThatTheDeadThreadNeverHeardOf() {
        Supply evicted = supply(64);
        Supply kept = supply(64);
        other.run(() -> Stream.of(evicted, kept).forEach(each -> cycle(each, 3)));
        threads.evictBins(evicted);
        other.close();
        List<Long> held = List.of(alloc(evicted), alloc(evicted));
        assertEachBlockIsInOnePlace(evicted, held);
        assertThat(threads.holdings())
                .singleElement()
                .extracting(ThreadCaches.Holding::thread)
                .isSameAs(Thread.currentThread());
    }

    @Test
    void threadsOfOneChainKeepTheirOwnCaches() {
        List<Worker> workers = new ArrayList<>();
        while (workers.size() < 3) {
            // Making a thread, started or not, uses up an ID.
            if ((new Thread(() -> {}).threadId() + 1) % 1024 == 0) {
                workers.add(new Worker());
            }
        }
        List<ThreadCache> caches =
                workers.stream().map(worker -> worker.call(this::own)).toList();
        assertThat(caches).doesNotHaveDuplicates();
        workers.get(1).close();
        threads.evict(Reach.ALL);
        assertThat(workers.getLast().call(this::own)).isSameAs(caches.getLast());
        workers.getLast().close();
        threads.evict(Reach.ALL);
        assertThat(workers.getFirst().call(this::own)).isSameAs(caches.getFirst());
        assertThat(own()).as("the dead were forgotten").isNotIn(caches);
        workers.getFirst().close();
    }

    @Test
    void aTickTakesTheBinsOfTheDeadTheCallerAndTheIdle() {
        Supply local = supply(64);
        Supply busy = supply(64);
        Supply idle = supply(64);
        other.call(() -> alloc(busy) + alloc(idle));
        alloc(local);
        Worker.once(() -> alloc(local));
        threads.evict(Reach.IDLE);
        assertThat(inBins(local)).isZero();
        assertThat(local.depot.takeCondemned(new long[1000]))
                .isEqualTo(local.slabs.totals().taken() - 2);
        assertThat(handshakes).isZero();

        other.run(() -> cycle(busy, 1));
        threads.evict(Reach.IDLE);
        assertThat(inBins(busy)).isPositive();
        assertThat(inBins(idle)).isZero();
        assertThat(busy.depot.count()).isZero();
        threads.evict(Reach.IDLE);
        assertThat(inBins(busy)).isZero();
        assertThat(busy.allocationsOutsideBins()).isEqualTo(2);
        assertThat(other.call(this::area)).isSameAs(Bins.NO_AREA);
    }

    @Test
    void aTickBanksABusyBinsCountBeforeItCanWrap() {
        Supply busy = supply(64);
        cycle(busy, 1);
        area()[Bins.stateOf(busy.shape.key())] += Long.MIN_VALUE;
        threads.evict(Reach.IDLE);

        assertThat(busy.allocationsOutsideBins()).isEqualTo((1L << 43) + 1);
    }

    @Test
    void aTickTakesTheBinsOfAStripeOnlyAfterAnIdleInterval() {
        startWithMaximum(0);
        Supply busy = supply(64);
        Supply idle = supply(64);
        cycle(busy, 3);
        cycle(idle, 3);
        threads.evict(Reach.IDLE);
        assertThat(inBins(idle)).isPositive();
        cycle(busy, 1);
        threads.evict(Reach.IDLE);
        assertThat(inBins(busy)).isPositive();
        assertThat(inBins(idle)).isZero();
        assertThat(idle.depot.takeCondemned(new long[1000]))
                .isEqualTo(idle.slabs.totals().taken());
        assertThat(handshakes).isZero();
    }

    @Test
    void threadsThatTakeTurnsShareOneStripeHoweverManyThereMayBe() {
        concurrency = 192;
        startWithMaximum(0);
        Set<ThreadCache> stripes = new HashSet<>();
        IntStream.range(0, 20).forEach(_ -> stripes.add(Worker.once(this::own)));
        assertThat(stripes).singleElement().matches(stripe -> stripe.owner == null);
    }

    @Test
    void aStripeIsAddedOnlyWhenAllAreInUseAndUpToTheConcurrency() {
        startWithMaximum(0);
        ThreadCache first = threads.lock(Bins.NONE);
        ThreadCache second = threads.lock(Bins.NONE);
        assertThat(second).isNotSameAs(first);
        Future<ThreadCache> third = other.startUntil("lockSlowly", this::own);
        assertThat(third).isNotDone();
        first.unlock();
        second.unlock();
        assertThat(Worker.result(third)).isIn(first, second);
    }

    @Test
    void aThreadKeepsToTheStripeThatItLastHadToMoveTo() {
        startWithMaximum(0);
        ThreadCache first = threads.lock(Bins.NONE);
        ThreadCache second = own();
        first.unlock();
        for (ThreadCache elsewhere : List.of(second, first)) {
            ThreadCache home = threads.lock(Bins.NONE);
            assertThat(own()).isSameAs(elsewhere);
            home.unlock();
            assertThat(own()).isSameAs(elsewhere);
        }
    }

    @Test
    void aSecondFreeOfOneBlockGoesToTheStripeOfTheFirstWhereverTheThreadIsNowAtHome() {
        startWithMaximum(0);
        ThreadCache home = threads.lock(Bins.NONE);
        ThreadCache elsewhere = stripeForAFreeOf(4096);
        home.unlock();
        assertThat(elsewhere).isNotSameAs(home);
        assertThat(stripeForAFreeOf(4096)).isSameAs(elsewhere);
        assertThat(stripeForAFreeOf(8192)).isSameAs(home);
    }

    private ThreadCache stripeForAFreeOf(long block) {
        ThreadCache stripe = threads.lock(block);
        stripe.unlock();
        return stripe;
    }

    @Test
    void aStripeThatAnEvictionHoldsIsWaitedForAndNotReplaced() {
        Supply supply = supply(64);
        try (Worker virtual = new Worker(Thread.ofVirtual())) {
            ThreadCache stripe = virtual.call(() -> alloc(supply) > 0 ? own() : null);
            other.call(() -> alloc(supply));
            List<Future<ThreadCache>> meanwhile = new ArrayList<>();
            onHandshake = () -> {
                onHandshake = () -> {};
                meanwhile.add(virtual.startUntil("lockSlowly", this::own));
            };
            threads.evict(Reach.ALL);
            assertThat(Worker.result(meanwhile.getFirst())).isSameAs(stripe);
        }
    }

    @Test
    void aVirtualThreadGetsBinsOfItsOwnWhenItAllocatesAndTheNextInheritsThem() {
        Supply supply = supply(64);
        Set<ThreadCache> caches = new HashSet<>();
        for (int i = 0; i < 50; i++) {
            try (Worker virtual = new Worker(Thread.ofVirtual())) {
                virtual.run(() -> cycle(supply, 1));
                assertThat(virtual.call(this::own).owner).isSameAs(virtual.thread);
                assertThat(virtual.call(this::area)).isNotSameAs(Bins.NO_AREA);
                caches.add(virtual.call(this::own));
            }
        }
        assertThat(caches).hasSize(1).doesNotContain(own());
        assertEachBlockIsInOnePlace(supply, List.of());
    }

    @Test
    void aTickTakesABinOfManyBlocksUnlessItIsBusy() {
        Supply busy = supply(64);
        Supply trickling = supply(64);
        other.run(() -> Stream.of(busy, trickling).forEach(supply -> cycle(supply, 40)));
        other.run(() -> IntStream.range(0, 200_000).forEach(_ -> free(busy, alloc(busy))));

        threads.evict(Reach.IDLE);

        assertThat(inBins(busy)).isGreaterThanOrEqualTo(40);
        assertThat(inBins(trickling)).isZero();
    }

    @Test
    void theLastFreeIsStillKnownAfterATickHasBuriedItInTheDepot() {
        Supply supply = supply(64);
        long block = fromSlab(supply);
        other.run(() -> cycle(supply, 40));
        other.run(() -> free(supply, block));
        threads.evict(Reach.IDLE);
        assertThat(supply.depot.putOne(fromSlab(supply))).isTrue();

        assertThat(other.call(() -> own().wasFreedLast(supply, block))).isTrue();
    }

    @Test
    void aVirtualThreadThatOnlyFreesGetsNoBins() {
        Supply supply = supply(64);
        long block = fromSlab(supply);
        try (Worker virtual = new Worker(Thread.ofVirtual())) {
            virtual.run(() -> free(supply, block));
            assertThat(virtual.call(this::area)).isSameAs(Bins.NO_AREA);
        }
    }

    @Test
    void anEvictionLetsSomeThreadsGoBeforeItStopsOthersIfTheyHaveManyBins() {
        List<Supply> supplies = Stream.generate(() -> supply(64)).limit(600).toList();
        List<Worker> workers = Stream.generate(Worker::new).limit(4).toList();
        workers.forEach(worker -> worker.run(() -> supplies.forEach(supply -> cycle(supply, 1))));

        threads.evictBins(supplies.getFirst());
        assertThat(handshakes).isEqualTo(2);
        threads.evict(Reach.ALL);

        workers.forEach(Worker::close);
        assertThat(handshakes).isEqualTo(2 + 4);
    }

    @Test
    void theCachesOfVirtualThreadsAreBoundedAndTheRestGetOneWhenOthersHaveEnded() {
        Supply supply = supply(64);
        List<Worker> workers =
                Stream.generate(() -> new Worker(Thread.ofVirtual())).limit(600).toList();
        long owners = workers.stream()
                .filter(worker -> hasItsOwnAfter(worker, supply, 20))
                .count();
        assertThat(owners).isBetween(2L, 512L);
        Worker last = workers.getLast();
        assertThat(hasItsOwnAfter(last, supply, 2000)).isFalse();
        workers.subList(0, 599).forEach(Worker::close);
        assertThat(hasItsOwnAfter(last, supply, 2000)).isTrue();
        last.close();
        assertEachBlockIsInOnePlace(supply, List.of());
    }

    @Test
    void afterARefusalEmptiedThreadsUseTheStripesForAWhile() {
        Supply supply = supply(64);
        threads.noteRefusal();
        other.run(() -> cycle(supply, 10));
        assertThat(inBins(supply)).isPositive();
        threads.evict(Reach.ALL);
        assertThat(handshakes).isZero();
        now += INTERVAL.toNanos();
        assertThat(other.call(this::own).owner).isSameAs(other.thread);
    }

    @Test
    void thereIsNoCacheAfterCloseOrWithNoMagazines() {
        Supply supply = supply(64);
        long block = alloc(supply);
        threads.close();
        assertThat(inBins(supply)).isZero();
        assertThat(area()).isSameAs(Bins.NO_AREA);
        assertThat(alloc(supply)).isZero();
        assertThat(free(supply, block)).isFalse();
        assertThat(other.call(this::own)).isNull();
        assertEachBlockIsInOnePlace(supply, List.of(block));
        magazines = false;
        start();
        assertThat(own()).isNull();
    }

    private boolean hasItsOwnAfter(Worker worker, Supply supply, int allocations) {
        return worker.call(() -> {
            cycle(supply, allocations);
            return own().owner != null;
        });
    }
}
