package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ThreadsTest {
    private static final int THREADS = 4;

    private record Taken(int address, int size) {}

    @ParameterizedTest
    @CsvSource({"0, false", "4, false", "0, true", "4, true"})
    void threadsTradeRangesAndNoneIsIssuedTwiceOrLost(long cacheMax, boolean imports) throws Exception {
        Vmem parent = Vmem.builder("parent").span(0, 160).build();
        Vmem.Builder builder = Vmem.builder("shared").quantumCacheMax(cacheMax);
        Vmem arena = (imports ? builder.source(parent).importSize(12) : builder.span(0, 160)).build();
        AtomicIntegerArray holders = new AtomicIntegerArray(160);
        AtomicReferenceArray<Taken> shelf = new AtomicReferenceArray<>(32);
        AtomicInteger served = new AtomicInteger();

        together(thread -> {
            Random random = new Random(thread);
            for (int step = 0; step < 20_000; step++) {
                int size = random.nextInt(1, 7);
                int address = (int) arena.alloc(size, random.nextInt(4) > 0 ? Fit.INSTANT : Arenas.anyFit(random));
                Taken block = address == Vmem.FAILED ? null : new Taken(address, size);
                if (block != null) {
                    served.incrementAndGet();
                    mark(holders, block, 1);
                }
                giveUp(arena, holders, shelf.getAndSet(random.nextInt(shelf.length()), block));
            }
        });

        for (int slot = 0; slot < shelf.length(); slot++) {
            giveUp(arena, holders, shelf.get(slot));
        }
        assertThat(served).hasValueGreaterThan(40_000);
        assertThat(arena.allocatedSize()).isZero();
        assertThat(parent.allocatedSize()).isZero();
        assertThat(Arenas.verify(arena)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1})
    void anIdForEachThreadIsEnough(long cacheMax) throws Exception {
        Vmem ids =
                Vmem.builder("ids").span(0, THREADS).quantumCacheMax(cacheMax).build();
        together(_ -> {
            for (int step = 0; step < 20_000; step++) {
                ids.free(ids.alloc(1), 1); // would throw for FAILED
            }
        });
        assertThat(ids.freeSize()).isEqualTo(THREADS);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1})
    void ofRacingFreesExactlyOneSucceeds(long cacheMax) throws Exception {
        Vmem ids = Vmem.builder("ids").span(0, 1000).quantumCacheMax(cacheMax).build();
        for (int i = 0; i < 1000; i++) {
            ids.alloc(1);
        }
        AtomicInteger refused = new AtomicInteger();
        together(_ -> {
            for (int id = 0; id < 1000; id++) {
                try {
                    ids.free(id, 1);
                } catch (UmemException e) {
                    assertThat(e.kind()).isEqualTo(UmemException.Kind.DOUBLE_FREE);
                    refused.incrementAndGet();
                }
            }
        });
        assertThat(refused).hasValue((THREADS - 1) * 1000);
        assertThat(ids.walk()).containsExactly(new Vmem.Extent(0, 1000, false));
    }

    private static void giveUp(Vmem arena, AtomicIntegerArray holders, Taken block) {
        if (block != null) {
            mark(holders, block, 0);
            arena.free(block.address, block.size);
        }
    }

    private static void mark(AtomicIntegerArray holders, Taken block, int state) {
        for (int at = block.address; at < block.address + block.size; at++) {
            if (holders.getAndSet(at, state) == state) {
                throw new AssertionError(at + " was issued twice");
            }
        }
    }

    /** Runs the work at once on platform threads and a virtual one. */
    private static void together(IntConsumer work) throws Exception {
        CyclicBarrier start = new CyclicBarrier(THREADS);
        List<FutureTask<Object>> tasks = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            int thread = i;
            tasks.add(new FutureTask<>(() -> {
                start.await();
                work.accept(thread);
                return null;
            }));
            (i == 0 ? Thread.ofVirtual() : Thread.ofPlatform().daemon()).start(tasks.getLast());
        }
        for (FutureTask<Object> task : tasks) {
            task.get(60, TimeUnit.SECONDS);
        }
    }
}
