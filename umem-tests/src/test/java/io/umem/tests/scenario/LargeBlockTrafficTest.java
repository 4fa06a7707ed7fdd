package io.umem.tests.scenario;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.support.Proc;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the pages of large blocks come, stay and go. */
@EnabledOnOs(OS.LINUX)
class LargeBlockTrafficTest extends OnBothBackends {
    private static final String TICKS_BY_HAND = "reap_interval=3600";

    @Test
    void freedOnesStayWhileTheyAreWantedAndThenGo() {
        open(TICKS_BY_HAND);
        long size = 100 * MIB;
        long block = umem.alloc(size);
        touch(block, size, MIB);
        long resident = resident(block, size);

        for (int interval = 0; interval < 3; interval++) {
            umem.free(block, size);
            Allocators.tick(umem);
            block = umem.alloc(size);
            assertThat(resident(block, size)).isGreaterThanOrEqualTo(resident);
        }
        umem.free(block, size);
        Allocators.tick(umem);
        Allocators.tick(umem);

        assertThat(umem.stats().committedBytes()).isZero();
        assertThat(resident(block, size)).isZero();
    }

    @Test
    void aReapOrTheLimitTakesThemAtOnce() {
        open(TICKS_BY_HAND + ",max_memory=64m");
        for (long size : new long[] {300 * KIB, 3 * MIB, 20 * MIB, 60 * MIB, 40 * KIB}) {
            held.exhaust(size);
            assertThat(held.bytes()).isGreaterThan(54 * MIB);
            held.freeAll();
            assertThat(umem.stats().committedBytes()).isGreaterThan(54 * MIB);
        }

        umem.reap();

        assertThat(umem.stats().committedBytes()).isZero();
    }

    /** The heap keeps up to 64 MiB, and the thread's bin up to 32 blocks of 4 MiB. */
    @Test
    void withNoMaintenanceWhatStaysIsBounded() {
        open("reap_interval=0");
        for (long size : new long[] {300 * KIB, 4 * MIB, 48 * MIB, 1024 * MIB}) {
            long[] blocks = new long[(int) (2048 * MIB / size)];
            for (int i = 0; i < blocks.length; i++) {
                blocks[i] = umem.alloc(size);
            }
            for (long block : blocks) {
                umem.free(block, size);
            }
            assertThat(umem.stats().committedBytes())
                    .as("after blocks of %d", size)
                    .isLessThanOrEqualTo(192 * MIB);
        }
    }

    @Test
    void reallocGivesATailBackAndGrowsIntoItAgain() {
        open(TICKS_BY_HAND + ",max_memory=100m");
        Malloc malloc = Malloc.over(umem);
        long block = malloc.malloc(90 * MIB);
        touch(block, 90 * MIB, MIB);

        assertThat(malloc.realloc(block, 46 * MIB)).isEqualTo(block);
        assertThat(malloc.usableSize(block)).isEqualTo(46 * MIB);
        assertThat(malloc.realloc(block, 69 * MIB)).isEqualTo(block);
        assertThat(malloc.realloc(block, 46 * MIB)).isEqualTo(block);
        umem.reap();

        assertThat(resident(block + 46 * MIB, 44 * MIB)).isZero();
        assertTouched(block, 46 * MIB, MIB);
        long other = malloc.malloc(50 * MIB);
        assertThat(other).isNotEqualTo(NULL);
        malloc.free(other);
        malloc.free(block);
    }

    @Test
    void reallocMovesAHugeBlockWithNeitherASecondCopyNorNewPages() {
        open(TICKS_BY_HAND + ",max_memory=256m");
        Malloc malloc = Malloc.over(umem);
        long block = malloc.calloc(1, 160 * MIB);
        touch(block, 160 * MIB, 4 * MIB);

        long grown = malloc.realloc(block, 240 * MIB);

        assertThat(grown).isNotIn(NULL, block);
        assertThat(resident(grown, 240 * MIB)).isLessThan(4 * MIB);
        assertThat(resident(block, 160 * MIB)).isZero();
        assertTouched(grown, 160 * MIB, 4 * MIB);
        malloc.free(grown);
    }

    @Test
    void growthByHalfMostlyStaysInPlace() {
        open(TICKS_BY_HAND);
        Malloc malloc = Malloc.over(umem);
        long block = malloc.malloc(256 * KIB);
        touch(block, 256 * KIB, 4 * KIB);
        int steps = 0;
        int moves = 0;

        for (long size = 256 * KIB; size < 200 * MIB; size += size / 2, steps++) {
            long grown = malloc.realloc(block, size + size / 2);
            moves += grown == block ? 0 : 1;
            block = grown;
            assertTouched(block, 256 * KIB, 4 * KIB);
        }

        assertThat(moves).isLessThanOrEqualTo((steps + 1) / 2);
        malloc.free(block);
    }

    @Test
    void aBigZeroedBlockThatIsBarelyUsedIsBarelyResident() {
        open(TICKS_BY_HAND);
        Malloc malloc = Malloc.over(umem);
        for (long size : new long[] {128 * MIB, 16 * MIB, 4 * MIB}) {
            useSparsely(size, () -> umem.zalloc(size), block -> umem.free(block, size));
            useSparsely(size, () -> malloc.calloc(size / 8, 8), malloc::free);
        }
    }

    @Test
    void soIsOneOnPagesThatWereFull() {
        open(TICKS_BY_HAND);
        long size = 64 * MIB;
        long dirty = umem.alloc(size);
        umem.segment(dirty, size).fill((byte) 1);
        umem.free(dirty, size);

        useSparsely(size, () -> umem.zalloc(size), block -> umem.free(block, size));
    }

    @ParameterizedTest
    @ValueSource(longs = {32 << 10, 64 << 10, 256 << 10})
    void soIsOneThatWasFullAtItsStartAndThenUsedAtAStride(long stride) {
        open(TICKS_BY_HAND);
        long size = 30 * MIB;
        MemorySegment used = umem.segment(umem.zalloc(size), size);
        used.asSlice(0, 256 << 10).fill((byte) 1);
        for (long at = 0; at < size; at += stride) {
            used.asSlice(at, 1).fill((byte) 1);
        }
        long before = Proc.privateIn(used);
        umem.free(used.address(), size);

        assertThat(umem.zalloc(size)).isEqualTo(used.address());
        assertThat(Proc.privateIn(used)).isLessThan(before + MIB);
        umem.free(used.address(), size);
    }

    @Test
    void soIsAnAlignedSegmentOfAnArena() {
        open(TICKS_BY_HAND);
        try (Arena arena = umem.newConfinedArena()) {
            assertThat(Proc.privateIn(arena.allocate(64 * MIB, 64))).isLessThan(4 * MIB);
        }
    }

    /** The first block is on fresh pages, and the others on those that it left. */
    private void useSparsely(long size, LongSupplier allocation, LongConsumer freer) {
        for (int round = 0; round < 3; round++) {
            long block = allocation.getAsLong();
            MemorySegment memory = umem.segment(block, size);
            for (long offset = 0; offset < size; offset += 2 * MIB) {
                assertThat(memory.get(JAVA_LONG, offset)).isZero();
            }
            touch(block, size, 2 * MIB);
            assertThat(Proc.privateIn(memory)).as("round %d of %d", round, size).isLessThan(size / 16);
            freer.accept(block);
        }
    }

    private long resident(long address, long size) {
        return Proc.residentIn(umem.segment(address, size));
    }

    private void touch(long address, long size, long stride) {
        for (long offset = 0; offset < size; offset += stride) {
            umem.segment(address, size).set(JAVA_LONG, offset, offset + 1);
        }
    }

    private void assertTouched(long address, long size, long stride) {
        for (long offset = 0; offset < size; offset += stride) {
            assertThat(umem.segment(address, size).get(JAVA_LONG, offset)).isEqualTo(offset + 1);
        }
    }
}
