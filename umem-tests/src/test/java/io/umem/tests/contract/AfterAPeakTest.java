package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.tick;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Memory goes back after a peak although the program never falls quite idle. */
class AfterAPeakTest {
    private static final long PEAK = 64 * MIB;
    private static final int SIZE = 256;

    private final Umem umem = Allocators.open("reap_interval=0");

    @AfterEach
    void close() {
        closeEmpty(umem);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, PEAK})
    void aTrickleOfWorkKeepsNoScatteredBlocks(long table) {
        long[] kept =
                LongStream.range(0, table / SIZE).map(_ -> umem.alloc(SIZE)).toArray();
        shuffledPeak().forEach(block -> umem.free(block, SIZE));

        for (int interval = 0; interval < 3; interval++) {
            cycle(1);
            tick(umem);
        }

        assertThat(umem.stats().committedBytes()).isLessThan(table + table / 16 + MIB + 16 * pageSize(umem));
        LongStream.of(kept).forEach(block -> umem.free(block, SIZE));
    }

    @Test
    void aTrickleOfWorkKeepsFewConstructedBuffers() {
        Census census = new Census();
        try (ObjectCache cache = census.cache(umem, "connection", 64).build()) {
            census.take(umem, cache, 4000, 64).freeAll();

            for (int interval = 0; interval < 3; interval++) {
                census.take(umem, cache, 1, 64).freeAll();
                tick(umem);
            }

            assertThat(census.alive()).isBetween(1, 16);
        }
    }

    @Test
    void smallBatchesDoNotGoRoundTheSlabsOfTheSurvivors() {
        List<Long> blocks = shuffledPeak();
        List<Long> survivors = blocks.subList(0, 500);
        blocks.subList(500, blocks.size()).forEach(block -> umem.free(block, SIZE));
        tick(umem);
        tick(umem);
        tick(umem);
        long idle = umem.stats().committedBytes();

        for (int batch = 0; batch < 100; batch++) {
            cycle(10_000);
        }

        assertThat(umem.stats().committedBytes()).isLessThan(idle + PEAK / 8);
        survivors.forEach(block -> umem.free(block, SIZE));
    }

    private List<Long> shuffledPeak() {
        List<Long> blocks = new ArrayList<>();
        LongStream.range(0, PEAK / SIZE).forEach(_ -> blocks.add(umem.alloc(SIZE)));
        Collections.shuffle(blocks, new Random(1));
        return blocks;
    }

    private void cycle(int count) {
        long[] blocks = LongStream.range(0, count).map(_ -> umem.alloc(SIZE)).toArray();
        LongStream.of(blocks).forEach(block -> umem.free(block, SIZE));
    }

    @Test
    void objectCachesInLightUseGiveBackTheirJavaHeap() {
        ChildJvm.of(OnePeakEach.class).flags("-Xmx48m").run().assertSuccess();
    }

    /** At its peak, each cache lists its free buffers in 8 MiB of the Java heap. */
    static final class OnePeakEach {
        public static void main(String[] args) {
            Umem umem = Allocators.open("reap_interval=0");
            List<ObjectCache> caches = new ArrayList<>();
            long[] buffers = new long[700_000];
            for (int i = 0; i < 8; i++) {
                caches.add(umem.cache("c", 8).build());
                cycle(caches.getLast(), buffers, buffers.length);
                for (int interval = 0; interval < 4; interval++) {
                    caches.forEach(cache -> cycle(cache, buffers, 10_000));
                    tick(umem);
                }
            }
            var _ = new byte[16 << 20];
        }

        private static void cycle(ObjectCache cache, long[] buffers, int count) {
            for (int i = 0; i < count; i++) {
                buffers[i] = cache.alloc();
            }
            for (int i = 0; i < count; i++) {
                cache.free(buffers[i]);
            }
        }
    }
}
