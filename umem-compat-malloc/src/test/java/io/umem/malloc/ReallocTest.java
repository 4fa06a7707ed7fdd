package io.umem.malloc;

import static io.umem.Umem.NULL;
import static io.umem.malloc.MallocRig.KIB;
import static io.umem.malloc.MallocRig.MIB;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReallocTest {
    @Test
    void nullAllocatesAndZeroFrees() {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            long first = c.realloc(NULL, 100);
            long second = c.reallocarray(NULL, 10, 100);
            assertThat(c.usableSize(first)).isGreaterThanOrEqualTo(100);
            assertThat(c.usableSize(second)).isGreaterThanOrEqualTo(1000);

            assertThat(c.realloc(first, 0)).isEqualTo(NULL);
            assertThat(c.reallocarray(second, 0, -1)).isEqualTo(NULL);
            assertThat(c.errno()).isEqualTo(Errno.NONE);
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void contentsSurviveUpToTheSmallerSize(String mode) {
        long[] sizes = {1, 23, 24, 1000, 128 * KIB, 128 * KIB + 1, 150 * KIB, 600 * KIB};
        try (MallocRig heap = MallocRig.open("", mode)) {
            Malloc c = heap.c();
            for (long from : sizes) {
                for (long to : sizes) {
                    int seed = (int) (from + to);
                    long block = c.realloc(heap.fill(c.malloc(from), from, seed), to);

                    assertThat(c.usableSize(block)).isGreaterThanOrEqualTo(to);
                    heap.assertFilled(block, Math.min(from, to), seed);
                    c.free(heap.fill(block, to, 0));
                }
            }
        }
    }

    @Test
    void staysInPlaceWhereItCan() {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            long small = c.malloc(1000);
            assertThat(c.realloc(small, c.usableSize(small))).isEqualTo(small);
            assertThat(c.realloc(small, 990)).isEqualTo(small);

            long large = c.malloc(16 * MIB);
            assertThat(c.realloc(large, 4 * MIB)).isEqualTo(large);
            assertThat(c.usableSize(large)).as("the tail went back").isEqualTo(4 * MIB);
            assertThat(c.realloc(large, 6 * MIB)).isEqualTo(large);

            c.free(small);
            c.free(large);
        }
    }

    /** Two blocks grow in turn, so that each is in the other's way. */
    @ParameterizedTest
    @ValueSource(strings = {"", "lite", "guards", "guards,quarantine=1m", "firewall=128k"})
    void growingInSmallStepsCopiesLinearly(String mode) {
        assertGrowsLinearly(MallocRig.open("", mode));
    }

    @Test
    void soItDoesWhereRoomToGrowCostsMemory() {
        try (Arena arena = Arena.ofShared()) {
            Umem umem = Umem.builder()
                    .ignoreEnvironment()
                    .backend(Backend.of(arena.allocate(96 * MIB, 64 * KIB)))
                    .build();
            assertGrowsLinearly(new MallocRig(umem, Malloc.over(umem)));
        }
    }

    private static void assertGrowsLinearly(MallocRig rig) {
        long goal = 8 * MIB;
        try (MallocRig heap = rig) {
            Malloc c = heap.c();
            long[] blocks = {heap.fill(c.malloc(64), 64, 0), heap.fill(c.malloc(64), 64, 1)};
            List<Long> obstacles = new ArrayList<>();
            long copied = 0;
            for (long size = 64; size < goal; size += 200) {
                for (int i = 0; i < blocks.length; i++) {
                    long grown = c.realloc(blocks[i], size + 200);
                    if (grown != blocks[i]) {
                        copied += size;
                        obstacles.add(c.malloc(Math.min(size, 130 * KIB)));
                        assertThat(copied).isLessThan(6 * goal * blocks.length);
                    }
                    blocks[i] = grown;
                }
            }
            for (int i = 0; i < blocks.length; i++) {
                heap.assertFilled(blocks[i], 64, i);
                c.free(blocks[i]);
            }
            obstacles.forEach(c::free);
        }
    }

    @Test
    void aLargeBlockThatMovesGetsHeadroomAndKeepsIt() {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            long[] boxed = boxedIn(c, 4 * MIB);

            long moved = c.realloc(boxed[0], 4 * MIB + 1);

            List<Long> rivals = new ArrayList<>();
            for (long size = 4 * MIB + 2; size <= 5 * MIB; size += 64 * KIB) {
                rivals.add(c.malloc(MIB));
                assertThat(c.realloc(moved, size)).isEqualTo(moved);
            }
            assertThat(c.realloc(moved, 5 * MIB)).isEqualTo(moved);
            rivals.forEach(c::free);
            c.free(moved);
            c.free(boxed[1]);
        }
    }

    @Test
    void headroomIsGivenUpWhenMemoryIsShort() {
        try (MallocRig heap = MallocRig.open("max_memory=12800k", "")) {
            Malloc c = heap.c();
            long[] boxed = boxedIn(c, 4 * MIB);

            long moved = c.realloc(heap.fill(boxed[0], 4 * MIB, 1), 4 * MIB + 1);

            assertThat(c.usableSize(moved)).isBetween(4 * MIB + 1, 4 * MIB + 64 * KIB);
            assertThat(c.errno()).isEqualTo(Errno.NONE);
            heap.assertFilled(moved, 4 * MIB, 1);
            c.free(moved);
            c.free(boxed[1]);
        }
    }

    /** Returns a block, and a second that lies right behind it. */
    private static long[] boxedIn(Malloc c, long size) {
        long block = c.realloc(c.malloc(2 * size + 1), size);
        long neighbour = c.malloc(size);
        assertThat(neighbour).isEqualTo(block + size);
        return new long[] {block, neighbour};
    }

    @ParameterizedTest
    @CsvSource({"100, 90", "100, 5000", "200000, 190000", "200000, 210000"})
    void guardsFollowTheNewSizeAndAnOverrunLosesNoBlock(long from, long to) {
        try (MallocRig heap = MallocRig.open("", "guards");
                CapturedLog _ = new CapturedLog()) {
            Malloc c = heap.c();
            long first = c.malloc(from);
            long neighbour = c.malloc(from);
            long block = c.realloc(first, to);
            MemorySegment beyond = heap.umem().segment(block + to, 1);
            byte guard = beyond.get(JAVA_BYTE, 0);
            beyond.fill((byte) ~guard);

            assertThatExceptionOfType(UmemException.class)
                    .isThrownBy(() -> c.realloc(block, 10 * to))
                    .matches(e -> e.kind() == UmemException.Kind.REDZONE);

            beyond.fill(guard);
            c.free(block);
            c.free(neighbour);
        }
    }

    @Test
    void shrinkingSucceedsWithNoMemoryLeft() {
        try (MallocRig heap = MallocRig.open("max_memory=2m", "")) {
            Malloc c = heap.c();
            long block = heap.fill(c.malloc(64 * KIB), 64 * KIB, 1);
            List<Long> rest = new ArrayList<>();
            for (long more = c.malloc(1000); more != NULL; more = c.malloc(1000)) {
                rest.add(more);
            }

            long shrunk = c.realloc(block, 1000);

            heap.assertFilled(shrunk, 1000, 1);
            c.free(shrunk);
            rest.forEach(c::free);
        }
    }
}
