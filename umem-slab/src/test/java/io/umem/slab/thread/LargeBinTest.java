package io.umem.slab.thread;

import static io.umem.slab.FakeBackend.KIB;
import static io.umem.slab.FakeBackend.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.LargeBlocks;
import io.umem.slab.thread.ThreadCaches.Reach;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LargeBinTest extends ThreadRig {
    @ParameterizedTest
    @CsvSource({"1024, true", "820, true", "816, false", "1028, false"})
    void aBlockServesOnceForItsOwnSizeOrALittleLess(long kib, boolean reused) {
        LargeBlock block = large.create(MIB, 0, 1, false);
        assertThat(put(block)).isTrue();
        assertThat(take(large, kib * KIB, 1)).isSameAs(reused ? block : null);
        assertThat(take(large, MIB, 1)).isSameAs(reused ? null : block);
    }

    @Test
    void aBlockServesOnlyItsOwnFamilyAndAnAlignmentThatItHas() {
        LargeBlock block = large.create(MIB, 0, 1, false);
        long alignment = Long.lowestOneBit(block.address());
        put(block);
        assertThat(take(new LargeBlocks(heap, pageMap, "other"), MIB, 1)).isNull();
        assertThat(take(large, MIB, 2 * alignment)).isNull();
        assertThat(take(large, MIB, alignment)).isSameAs(block);
    }

    @Test
    void aVeryLargeBlockIsLeftToTheHeap() {
        assertThat(put(large.create(LargeBin.MAX_SIZE + 1, 0, 1, false))).isFalse();
        assertThat(own().account.bytes()).isZero();
    }

    @ParameterizedTest
    @ValueSource(longs = {2 * MIB, 1024 * MIB})
    void aFullBinSendsOlderBlocksToTheHeapAndNoneIsLostOrDoubled(long maximum) {
        startWithMaximum(maximum);
        Random random = new Random(maximum);
        List<LargeBlock> held = new ArrayList<>();
        for (int step = 0; step < 2000; step++) {
            long size = 16 * KIB * random.nextInt(9, 33);
            if (random.nextInt(3) == 0) {
                LargeBlock block = take(large, size, 1);
                if (block != null) {
                    assertThat(large.at(block.address())).isSameAs(block).isNotIn(held);
                    held.add(block);
                }
            } else {
                assertThat(put(large.create(size, 0, 1, false))).isTrue();
            }
            assertThat(own().large.bytes())
                    .isLessThanOrEqualTo(own().large.granted())
                    .isLessThanOrEqualTo(maximum);
        }
        assertThat(held).isNotEmpty();
        assertThat(heap.figures().allocated())
                .isEqualTo(own().large.bytes()
                        + held.stream().mapToLong(LargeBlock::capacity).sum());
    }

    @ParameterizedTest
    @EnumSource(names = {"IDLE", "UNATTENDED", "ALL"})
    void anEvictionThatReachesItsThreadEmptiesItWithNoHandshake(Reach reach) {
        other.run(() -> put(large.create(MIB, 0, 1, false)));
        threads.evict(reach);
        assertThat(heap.figures().allocated()).isZero();
        assertThat(other.call(() -> own().account.bytes())).isZero();
        assertThat(handshakes).isZero();
    }

    private boolean put(LargeBlock block) {
        return locked(false, false, cache -> cache.freeLarge(block));
    }

    private LargeBlock take(LargeBlocks family, long size, long alignment) {
        return locked(true, null, cache -> cache.allocLarge(family, size, alignment));
    }
}
