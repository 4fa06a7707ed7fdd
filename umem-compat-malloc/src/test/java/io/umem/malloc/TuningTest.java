package io.umem.malloc;

import static io.umem.malloc.MallocRig.MIB;
import static io.umem.malloc.MalloptCommand.M_GRAIN;
import static io.umem.malloc.MalloptCommand.M_MXFAST;
import static io.umem.malloc.MalloptCommand.M_NLBLKS;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code mallopt}, seen through {@code mallinfo}. */
class TuningTest {
    private final MallocRig heap = MallocRig.open("max_memory=256m", "");
    private final Malloc c = heap.c();

    @AfterEach
    void close() {
        heap.close();
    }

    private void tune(MalloptCommand command, int value) {
        assertThat(c.mallopt(command, value)).isZero();
    }

    /** Returns the figures while one block of that size is allocated. */
    private Mallinfo holding(long size) {
        long block = c.malloc(size);
        Mallinfo info = heap.info();
        c.free(block);
        return info;
    }

    @Test
    void theDefaultsAreThoseOfC() {
        assertThat(holding(1).usmblks()).isEqualTo(16);
        assertThat(holding(23).usmblks()).isEqualTo(32);
        Mallinfo ordinary = holding(24);
        assertThat(ordinary.usmblks()).isZero();
        assertThat(ordinary.uordblks()).isEqualTo(32);
        assertThat(ordinary.smblks()).isGreaterThanOrEqualTo(100 * ordinary.hblks());
    }

    @Test
    void badValuesAreRefusedAndChangeNothing() {
        assertThat(c.mallopt(M_MXFAST, -1)).isNotZero();
        for (int value : new int[] {0, -1, Integer.MIN_VALUE}) {
            assertThat(c.mallopt(M_NLBLKS, value)).isNotZero();
            assertThat(c.mallopt(M_GRAIN, value)).isNotZero();
        }
        assertThat(holding(23).usmblks()).isEqualTo(32);
    }

    @ParameterizedTest
    @EnumSource
    void tuningEndsWithTheFirstSmallBlock(MalloptCommand command) {
        c.free(c.malloc(5000));
        tune(command, 32);

        c.free(c.malloc(1));

        assertThat(c.mallopt(command, 32)).isNotZero();
        assertThat(Malloc.over(heap.umem()).mallopt(command, 32)).isZero();
    }

    @Test
    void blocksFromBeforeTuningStayValid() {
        long before = heap.fill(c.malloc(100), 100, 1);
        tune(M_MXFAST, 200);
        tune(M_GRAIN, 160);

        Mallinfo info = holding(100);

        assertThat(info.usmblks()).isEqualTo(160);
        assertThat(info.uordblks()).isEqualTo(c.usableSize(before));
        heap.assertFilled(before, 100, 1);
        c.free(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 100, 1025, 200_000})
    void mxfastIsTheFirstOrdinarySize(int limit) {
        tune(M_MXFAST, limit);

        assertThat(holding(limit - 1).usmblks()).isEqualTo(Math.ceilDiv(limit - 1, 16) * 16L);
        assertThat(holding(limit).usmblks()).isZero();
    }

    @Test
    void mxfastOfZeroMeansNoSmallBlocks() {
        tune(M_MXFAST, 0);

        assertThat(holding(0).smblks()).isZero();
        assertThat(holding(1).hblks()).isZero();
        tune(M_GRAIN, 64);
    }

    @ParameterizedTest
    @CsvSource({"1, 17, 32", "17, 1, 32", "48, 49, 96", "48, 96, 96", "100, 1, 112", "5000, 99, 5008"})
    void smallBlocksAreRoundedToTheGrain(int grain, long size, long rounded) {
        tune(M_GRAIN, grain);
        tune(M_MXFAST, 100);
        long block = c.malloc(size);

        assertThat(c.usableSize(block)).isEqualTo(rounded);
        assertThat(heap.info().usmblks()).isEqualTo(rounded);
        c.free(block);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 1000, 100_000})
    void aHoldingBlockHasAtLeastNlblksBlocks(int count) {
        tune(M_NLBLKS, count);

        Mallinfo info = holding(16);

        assertThat(info.hblks()).isPositive();
        assertThat(info.smblks()).isGreaterThanOrEqualTo(count * info.hblks());
        assertThat(info.usmblks() + info.fsmblks()).isEqualTo(16 * info.smblks());
    }

    @ParameterizedTest
    @EnumSource(names = {"M_MXFAST", "M_NLBLKS", "M_GRAIN"})
    void theLargestValueIsRefusedOrWorksOrFailsCleanly(MalloptCommand command) {
        boolean accepted = c.mallopt(command, Integer.MAX_VALUE) == 0;

        long block = c.malloc(20);

        if (block == Umem.NULL) {
            assertThat(accepted).isTrue();
            assertThat(c.errno()).isIn(Errno.ENOMEM, Errno.EAGAIN);
        } else {
            c.free(heap.fill(block, 20, 1));
        }
    }

    @Test
    void mallinfoCountsThisFamilyAlone() {
        Malloc sibling = Malloc.over(heap.umem());
        long theirs = sibling.malloc(16);
        long plain = heap.umem().alloc(1024);
        assertThat(heap.info()).isEqualTo(new Mallinfo(0, 0, 0, 0, 0, 0, 0, 0, 0, 0));
        sibling.free(theirs);
        heap.umem().free(plain, 1024);

        long large = c.malloc(MIB);
        assertThat(heap.info()).isEqualTo(new Mallinfo(MIB, 1, 0, 0, 0, 0, 0, MIB, 0, 0));
        c.free(large);
    }

    @Test
    void mallinfoFollowsBlocksFromUseToTheSystem() {
        long[] blocks = LongStream.range(0, 2000)
                .map(i -> c.malloc(i % 2 == 0 ? 16 : 112))
                .toArray();
        Mallinfo full = heap.info();
        assertThat(full.usmblks()).isEqualTo(1000 * 16);
        assertThat(full.uordblks()).isEqualTo(1000 * 112);
        assertThat(full.smblks()).isEqualTo(1000 + full.fsmblks() / 16);
        assertThat(full.ordblks()).isBetween(1000L, 1000 + full.fordblks() / 112);
        assertThat(full.arena())
                .isEqualTo(heap.umem().stats().caches().stream()
                        .mapToLong(cache -> cache.memoryBytes())
                        .sum());

        Arrays.stream(blocks, 0, 10).forEach(c::free);
        Mallinfo less = heap.info();
        assertThat(less.fsmblks()).isEqualTo(full.fsmblks() + 5 * 16);
        assertThat(less.fordblks()).isEqualTo(full.fordblks() + 5 * 112);

        Arrays.stream(blocks, 10, 2000).forEach(c::free);
        heap.umem().reap();
        assertThat(heap.info().arena()).isZero();
    }
}
