package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import io.umem.slab.magazine.MagazineLayer.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThreadCachesTest extends ThreadRig {
    private final FakeSupply supply = supply(1);

    @Test
    void theHitPathIsAStackThatRefusesItsTopBlockAndStopsAtBothEnds() {
        assertThat(own().free(supply, 1, false)).isEqualTo(Outcome.UNSURE);
        assertThat(own().free(supply, 1, true)).isEqualTo(Outcome.CACHED);
        long handle = handle(supply);
        assertThat(push(handle, supply, 1)).isFalse();
        assertThat(own().free(supply, 1, false)).isEqualTo(Outcome.REPEATED);
        assertThat(LongStream.range(2, 20)
                        .filter(block -> push(handle, supply, block))
                        .count())
                .isEqualTo(15);
        for (long block = 16; block >= 0; block--) {
            assertThat(pop(handle, supply)).isEqualTo(block);
        }
        for (int key : new int[] {0, 2, Bins.STOP_KEY - 1}) {
            assertThat(pop(handle, supply(key))).isZero();
            assertThat(push(handle, supply(key), 1)).isFalse();
        }
        assertThat(Bins.covers(handle, Bins.FIRST_KEYS)).isFalse();
        List<List<Object>> bins = new ArrayList<>();
        threads.forEachBin((thread, source, blocks, allocations, onLoan) ->
                bins.add(List.of(thread, source, blocks, allocations, onLoan)));
        assertThat(bins).containsExactly(List.of(Thread.currentThread(), supply, 0, 16L, false));
    }

    @Test
    void aFullBinPassesOnItsOlderHalfAsFarAsTheCacheWillHaveIt() {
        use(4 * KIB, MIB);
        supply.room = 10;
        assertThat(Stream.generate(() -> free(supply, supply.make())).limit(17)).containsOnly(Outcome.CACHED);
        assertThat(supply.returned).containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L);
        assertThat(Stream.generate(() -> free(supply, supply.make())).limit(9)).containsOnly(Outcome.CACHED);
        assertThat(free(supply, supply.make())).isEqualTo(Outcome.REFUSED);
        assertEachBlockIsInOnePlace(supply, List.of(27L));
    }

    @Test
    void anExhaustedCacheGivesNothingAndAClosedOneGetsNoBin() {
        supply.exhausted = true;
        assertThat(alloc(supply)).isZero();
        supply.closed = true;
        assertThat(alloc(supply)).isEqualTo(ThreadCache.NO_BIN);
        assertThat(own().free(supply, 1, true)).isEqualTo(Outcome.REFUSED);
    }

    @ParameterizedTest
    @ValueSource(longs = {16 * KIB, MIB})
    void noBlockIsLostOrDoubledAsBinsGrowMoveAndGo(long perThread) {
        use(perThread, 64 * MIB);
        Random random = new Random(perThread);
        List<FakeSupply> supplies = IntStream.of(1, 2, 3, 4, 126, 128, 700, Bins.KEY_LIMIT - 1)
                .mapToObj(this::supply)
                .toList();
        List<ArrayList<Long>> held =
                supplies.stream().map(_ -> new ArrayList<Long>()).toList();
        for (int step = 0; step < 160; step++) {
            int which = random.nextInt(1 + step / 20);
            FakeSupply each = supplies.get(which);
            List<Long> blocks = held.get(which);
            boolean allocates = blocks.isEmpty() || random.nextBoolean();
            for (int i = random.nextInt(1 << random.nextInt(12)); i >= 0; i--) {
                if (allocates) {
                    long block = alloc(each);
                    blocks.add(block == ThreadCache.NO_BIN ? each.make() : block);
                } else if (!blocks.isEmpty() && free(each, blocks.getLast()) == Outcome.CACHED) {
                    blocks.removeLast();
                }
            }
            if (step % 16 == 15) {
                threads.evictBins(each);
            }
        }
        IntStream.range(0, 8).forEach(i -> assertEachBlockIsInOnePlace(supplies.get(i), held.get(i)));
    }

    @Test
    void theHitPathFollowsAnAreaThatMoves() {
        alloc(supply);
        long before = handle(supply);
        FakeSupply far = supply(Bins.KEY_LIMIT - 1);
        alloc(far);
        assertThat(handle(far)).isNotIn(0L, before);
        assertThat(pop(handle(supply), supply)).isEqualTo(8);
        assertThat(pop(handle(far), far)).isEqualTo(8);
        assertThat(IntStream.range(2, far.key())
                        .filter(key -> key != Bins.STOP_KEY && push(handle(far), supply(key), 1)))
                .isEmpty();
    }

    @Test
    void aThreadWithNoAreaCanNeitherPopNorPush() {
        assertThat(ThreadTable.find(threads.salt())).isEqualTo(Bins.NONE);
        assertThat(Bins.covers(Bins.NONE, 0)).isFalse();
        assertThat(IntStream.range(0, Bins.FIRST_KEYS))
                .allMatch(key -> Bins.pop(Bins.NONE, key, threads) == 0 && !Bins.push(Bins.NONE, key, 64, threads));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 16, 17})
    void aThreadWhoseSlotIsTakenUsesAnotherOrNone(int taken) {
        other.call(() -> {
            long id = Thread.currentThread().threadId();
            int[] slots = IntStream.range(0, taken)
                    .map(_ -> ThreadTable.claim(id + (1L << 40), threads.salt(), 64, false))
                    .toArray();
            try {
                assertThat(alloc(supply)).isEqualTo(9);
                assertThat(ThreadTable.find(threads.salt()) != Bins.NONE).isEqualTo(taken < 2);
                assertThat(own().displacedHandle() != 0).isEqualTo(taken >= 2 && taken < 17);
                assertThat(alloc(supply)).isEqualTo(8);
            } finally {
                Arrays.stream(slots).filter(slot -> slot != ThreadTable.NO_SLOT).forEach(ThreadTable::release);
            }
            return taken;
        });
    }

    @Test
    void aNewThreadAdoptsTheCacheOfADeadOneButNotOfALiveOne() {
        ThreadCache live = other.call(this::own);
        int[] slot = new int[1];
        ThreadCache dead = Worker.once(() -> {
            alloc(supply);
            slot[0] = ThreadTable.slotOf(Thread.currentThread().threadId());
            return own();
        });
        assertThat(own()).isSameAs(dead).isNotSameAs(live);
        assertThat(ThreadTable.handle(slot[0])).isZero();
        assertThat(alloc(supply)).isEqualTo(8);
        assertThat(pop(handle(supply), supply)).isEqualTo(7);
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
        threads.evictAll();
        assertThat(workers.getLast().call(this::own)).isSameAs(caches.getLast());
        workers.getLast().close();
        threads.evictAll();
        assertThat(workers.getFirst().call(this::own)).isSameAs(caches.getFirst());
        assertThat(own()).as("the dead were forgotten").isNotIn(caches);
        workers.getFirst().close();
    }

    @Test
    void aTickTakesTheBinsOfTheDeadTheCallerAndTheIdle() {
        FakeSupply busy = supply(2);
        FakeSupply idle = supply(3);
        other.call(() -> alloc(busy) + alloc(idle));
        alloc(supply);
        Worker.once(() -> alloc(supply));
        threads.evictIdle();
        assertThat(supply.returned).hasSize(16);
        assertThat(handshakes).isZero();

        other.call(() -> free(busy, alloc(busy)));
        threads.evictIdle();
        assertThat(busy.returned).isEmpty();
        assertThat(idle.returned).hasSize(8);
        assertThat(other.call(() -> handle(busy))).isNotZero();
        threads.evictIdle();
        assertThat(busy.inheritedAllocations).isEqualTo(2);
        assertThat(other.call(() -> handle(busy))).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 5000})
    void aLargeBinIsFlushedInPieces(int room) {
        supply.room = room;
        LongStream.range(0, 2049).forEach(_ -> free(supply, supply.make()));
        assertThat(supply.returned).hasSize(Math.min(room, 1024));
        assertEachBlockIsInOnePlace(supply, List.of());
    }

    @Test
    void thereIsNoCacheForAVirtualThreadAfterCloseOrWithNoBytes() {
        try (Worker virtual = new Worker(Thread.ofVirtual())) {
            assertThat(virtual.call(this::own)).isNull();
        }
        alloc(supply);
        threads.close();
        assertThat(supply.returned).hasSize(8);
        assertThat(alloc(supply)).isEqualTo(ThreadCache.NO_BIN);
        assertThat(free(supply, 9)).isEqualTo(Outcome.REFUSED);
        assertThat(other.call(this::own)).isNull();
        use(MIB, 0);
        assertThat(own()).isNull();
    }
}
