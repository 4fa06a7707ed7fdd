package io.umem.slab.engine;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import io.umem.internal.Settings.HeapFit;
import io.umem.slab.Logged;
import io.umem.slab.Worker;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReaperTest extends EngineRig {
    private int reclaims;
    private int destroyed;

    @Test
    void growthRunsTheReclaimCallbacksOnceInAnInterval() {
        now = Long.MAX_VALUE - 5; // the clock may wrap
        start();
        grow();
        umem.cache("c", 8).reclaim(() -> reclaims++).build();
        grow();
        grow();
        now += INTERVAL.toNanos() - 1;
        grow();
        assertThat(reclaims).isOne();
        now++;
        umem.alloc(8);
        assertThat(reclaims).isEqualTo(2);
        now += INTERVAL.toNanos();
        umem.alloc(16);
        engine.tick();
        assertThat(reclaims)
                .as("neither a tick nor an allocation without growth")
                .isEqualTo(2);
        umem.reap();
        assertThat(reclaims).isEqualTo(3);
    }

    @Test
    void gapsThatATickFilledForTheSakeOfHugePagesGoAtTheNextReap() {
        backend.hugePage = 2 * MIB;
        backend.minSpan = 256 * MIB;
        start();
        long[] blocks =
                LongStream.generate(() -> umem.alloc(4096)).limit(50_000).toArray();
        for (int i = 0; i < blocks.length; i += 200) {
            umem.free(blocks[i], 4096);
        }
        umem.reap();
        long lean = committed();
        engine.tick();
        assertThat(committed()).isGreaterThan(lean);

        umem.reap();

        assertThat(committed()).isEqualTo(lean);
    }

    /** Between the tries, as other threads would, it caches a block and reaps it first. */
    @Test
    void anAllocationIsTriedAgainWhileOtherReapsFindBlocks() {
        start();
        AtomicInteger tries = new AtomicInteger();
        long result = engine.reaper.retry(() -> {
            umem.free(umem.alloc(64), 64);
            umem.reap();
            return tries.incrementAndGet() < 4 ? 0 : 42;
        });
        assertThat(result).isEqualTo(42);
    }

    @ParameterizedTest
    @CsvSource({"false, 3", "true, 10"})
    void anAllocationThatCannotSucceedIsGivenUp(boolean othersGoOn, int expectedTries) {
        start();
        AtomicInteger tries = new AtomicInteger();
        long result = engine.reaper.retry(() -> {
            if (othersGoOn) {
                umem.free(umem.alloc(64), 64);
            }
            tries.incrementAndGet();
            return 0;
        });
        assertThat(result).isZero();
        assertThat(tries).hasValue(expectedTries);
    }

    @Test
    void aCallbackThatReapsOrThrowsDisturbsNothing() {
        start();
        umem.cache("c", 8)
                .reclaim(() -> {
                    reclaims++;
                    umem.reap();
                    grow();
                    throw new IllegalStateException();
                })
                .build();
        assertThat(Logged.during(umem::reap)).containsExactly("the reclaim callback of cache c threw");
        assertThat(reclaims).isOne();
    }

    @Test
    void aReapGivesEverythingBackAndRunsTheDrainHook() {
        start("lite");
        long kept = umem.alloc(64);
        engine.setDrainHook(() -> umem.free(kept, 64));
        try (Worker other = new Worker()) {
            other.run(() -> umem.free(umem.alloc(100), 100));
            engine.tick();
            assertThat(umem.stats().usedBytes()).isEqualTo(64);
            umem.reap();
        }
        engine.setDrainHook(() -> {});
        assertThat(committed()).isZero();
        assertThat(backend.spans).isEmpty();
    }

    @Test
    void aReapPurgesInsideASlab() {
        start();
        umem.alloc(4096);
        umem.free(umem.alloc(4096), 4096);
        assertThat(committed()).isGreaterThan(4 * KIB);
        umem.reap();
        assertThat(committed()).isEqualTo(4 * KIB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "stripes"})
    void ticksSpareABusyCacheAndEmptyAnIdleOne(String mode) {
        start(mode);
        ObjectCache cache = umem.cache("c", 64).destructor(_ -> destroyed++).build();
        try (Worker other = new Worker()) {
            for (int interval = 0; interval < 3; interval++) {
                other.run(() -> cycle(cache, 10));
                engine.tick();
            }
            assertThat(destroyed).isZero();
            engine.tick();
            assertThat(destroyed).isEqualTo(10);
            engine.tick();
            assertThat(backend.spans).isEmpty();
        }
    }

    @Test
    void pressureTakesCachedBlocksFirstThenAsksTheUsersAndThenRefuses() {
        limit = MIB;
        start("stripes");
        List<Long> spare = new ArrayList<>();
        umem.cache("c", 8)
                .reclaim(() -> {
                    reclaims++;
                    spare.forEach(block -> umem.free(block, 512 * KIB));
                    spare.clear();
                })
                .build();
        umem.free(umem.alloc(128 * KIB), 128 * KIB);
        spare.add(umem.alloc(512 * KIB));
        assertThat(umem.alloc(512 * KIB)).isPositive();
        assertThat(reclaims).as("only the one for the first growth").isOne();
        assertThat(umem.alloc(8)).isPositive();
        assertThat(reclaims).isEqualTo(2);
        assertThat(umem.alloc(512 * KIB)).isZero();
        assertThat(umem.stats().arenas().getLast().failures()).isOne();
    }

    @Test
    void aChainOfDestructorsIsFollowedToItsEnd() {
        start();
        List<Long> chain = new ArrayList<>();
        ObjectCache[] cache = new ObjectCache[1];
        cache[0] = umem.cache("c", 64)
                .destructor(_ -> {
                    if (!chain.isEmpty()) {
                        cache[0].free(chain.removeLast());
                    }
                })
                .build();
        LongStream.generate(cache[0]::alloc).limit(40).forEach(chain::add);
        cache[0].free(chain.removeLast());
        umem.reap();
        assertThat(committed()).isZero();
    }

    @Test
    void destructorsThatKeepMakingWorkDoNotHoldAReapForEver() {
        start();
        ObjectCache[] cache = new ObjectCache[1];
        cache[0] = umem.cache("c", 64)
                .destructor(_ -> cycle(cache[0], ++destroyed < 100 ? 1 : 0))
                .build();
        cycle(cache[0], 1);
        umem.reap();
        assertThat(destroyed).isEqualTo(17);
    }

    @Test
    void nofailInsistsUntilItsCallbackHasMadeRoom() {
        limit = MIB;
        backend.withMemory();
        start();
        ObjectCache cache = umem.cache("c", MIB).build();
        for (LongFunction<Long> allocation : List.<LongFunction<Long>>of(
                size -> umem.alloc(size, AllocFlag.NOFAIL),
                size -> umem.zalloc(size, AllocFlag.NOFAIL),
                size -> umem.allocAligned(size, 64, AllocFlag.NOFAIL),
                _ -> cache.alloc(AllocFlag.NOFAIL))) {
            long hog = umem.alloc(8);
            AtomicInteger calls = new AtomicInteger();
            umem.setNofailCallback(() -> {
                if (calls.incrementAndGet() == 2) {
                    umem.free(hog, 8);
                }
                return NofailAction.RETRY;
            });
            assertThat(umem.alloc(0, AllocFlag.NOFAIL)
                            | umem.zalloc(0, AllocFlag.NOFAIL)
                            | umem.allocAligned(0, 8, AllocFlag.NOFAIL))
                    .isZero();
            assertThat(umem.alloc(MIB, AllocFlag.DEFAULT) | cache.alloc(AllocFlag.DEFAULT))
                    .isZero();
            long block = allocation.apply(MIB);
            assertThat(calls).hasValue(2);
            if (row("c").inUse() == 0) {
                umem.free(block, MIB);
            }
        }
    }

    @Test
    void aFreedLargeBlockStaysWhileItIsWantedAndGoesWhenItIsNot() {
        fit = HeapFit.INSTANT;
        start();
        for (int interval = 0; interval < 3; interval++) {
            umem.free(umem.alloc(MIB), MIB);
            umem.free(umem.alloc(100 * MIB), 100 * MIB);
            engine.tick();
            assertThat(committed()).isEqualTo(101 * MIB);
        }
        assertThat(backend.purged).isEmpty();
        engine.tick();
        assertThat(backend.spans).isEmpty();
    }

    @Test
    void theLimitTakesLargeBlocksFromTheBinOfAnotherThread() {
        fit = HeapFit.INSTANT;
        limit = 16 * MIB;
        start();
        try (Worker other = new Worker()) {
            other.run(() -> umem.free(umem.alloc(MIB), MIB));
            assertThat(umem.stats().threads().getFirst().cachedBytes()).isEqualTo(MIB);
            assertThat(umem.alloc(limit)).isPositive();
        }
    }

    @Test
    void aBusyThreadGetsTheBudgetOfIdleOnesWithNoTick() {
        limit = 16 * MIB;
        start();
        List<Worker> idlers = Stream.generate(Worker::new).limit(8).toList();
        try {
            ObjectCache theirs = umem.cache("idle", 4 * KIB).build();
            idlers.forEach(idler -> idler.run(() -> cycle(theirs, 1000)));
            ObjectCache busy = umem.cache("busy", 64 * KIB).build();
            cycle(busy, 1);
            assertThat(row("busy").inThreadCaches()).isZero();

            for (int i = 0; i < 1 << 21; i++) {
                busy.free(busy.alloc());
            }

            assertThat(row("busy").inThreadCaches()).isPositive();
            assertThat(row("idle").inThreadCaches()).isZero();
        } finally {
            idlers.forEach(Worker::close);
        }
    }

    @Test
    void aZeroedBlockFromADirtyBinIsZero() {
        fit = HeapFit.INSTANT;
        backend.withMemory();
        start();
        long block = umem.alloc(200 * KIB);
        MemorySegment memory = umem.segment(block, 200 * KIB).fill((byte) 1);
        umem.free(block, 200 * KIB);
        assertThat(umem.zalloc(200 * KIB)).isEqualTo(block);
        assertThat(memory.mismatch(MemorySegment.ofArray(new byte[200 << 10]))).isEqualTo(-1);
    }

    /** The block is kept, since the heap would use its pages again. */
    private void grow() {
        umem.alloc(1024 * MIB);
    }
}
