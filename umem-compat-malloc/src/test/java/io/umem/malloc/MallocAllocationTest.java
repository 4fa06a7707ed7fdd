package io.umem.malloc;

import static io.umem.Umem.NULL;
import static io.umem.malloc.MallocRig.KIB;
import static io.umem.malloc.MallocRig.MIB;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.Umem;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MallocAllocationTest {
    private static final long[] SIZES = {1, 8, 9, 23, 24, 64, 100, 4096, 5000, 128 * KIB, 128 * KIB + 1, MIB + 3};

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void zeroBytesGetAUniqueFreeableAddress(String mode) {
        try (MallocRig heap = MallocRig.open("", mode)) {
            Malloc c = heap.c();
            long[] blocks = {c.malloc(0), c.malloc(0), c.calloc(0, -1), c.calloc(-1, 0), c.realloc(NULL, 0)};

            assertThat(blocks).doesNotContain(NULL).doesNotHaveDuplicates();
            assertThat(c.errno()).isEqualTo(Errno.NONE);
            Arrays.stream(blocks).forEach(c::free);
        }
    }

    @Test
    void nullIsFreeableAndHasNoSize() {
        try (MallocRig heap = MallocRig.open()) {
            heap.c().free(NULL);

            assertThat(heap.c().usableSize(NULL)).isZero();
        }
    }

    @Test
    void blocksHaveNoHeaders() {
        try (MallocRig heap = MallocRig.open()) {
            long[] blocks = LongStream.generate(() -> heap.c().malloc(64))
                    .limit(8)
                    .sorted()
                    .toArray();

            assertThat(LongStream.range(1, 8).map(i -> blocks[(int) i] - blocks[(int) i - 1]))
                    .contains(64L);
            assertThat(heap.umem().stats().usedBytes()).isEqualTo(8 * 64);
            Arrays.stream(blocks).forEach(heap.c()::free);
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void allOfTheUsableSizeIsWritable(String mode) {
        try (MallocRig heap = MallocRig.open("", mode)) {
            Malloc c = heap.c();
            for (long size : SIZES) {
                long[] blocks = {c.malloc(size), c.malloc(size), c.malloc(size)};
                for (int i = 0; i < blocks.length; i++) {
                    assertThat(blocks[i] % (size <= 8 ? 8 : 16)).isZero();
                    assertThat(c.usableSize(blocks[i])).isGreaterThanOrEqualTo(size);
                    heap.fill(blocks[i], c.usableSize(blocks[i]), i);
                }
                for (int i = 0; i < blocks.length; i++) {
                    heap.assertFilled(blocks[i], c.usableSize(blocks[i]), i);
                    c.free(blocks[i]);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void callocZeroesUsedMemory(String mode) {
        try (MallocRig heap = MallocRig.open("", mode)) {
            for (long size : SIZES) {
                heap.c().free(heap.fill(heap.c().malloc(3 * size), 3 * size, 1));

                long block = heap.c().calloc(3, size);

                heap.assertZero(block, 3 * size);
                heap.c().free(block);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void memalignAndVallocAlign(String mode) {
        try (MallocRig heap = MallocRig.open("", mode)) {
            Malloc c = heap.c();
            for (long size : new long[] {1, 100, 5000, 200 * KIB}) {
                for (long alignment = 8; alignment <= 4 * MIB; alignment *= 2) {
                    assertAlignedThenFree(
                            heap, c.memalign(alignment, size), c.memalign(alignment, size), alignment, size);
                }
                assertAlignedThenFree(heap, c.valloc(size), c.valloc(size), 4096, size);
            }
        }
    }

    private static void assertAlignedThenFree(MallocRig heap, long first, long second, long alignment, long size) {
        for (long block : new long[] {first, second}) {
            assertThat(block % alignment).as("%d bytes at %d", size, alignment).isZero();
            assertThat(heap.c().usableSize(block)).isGreaterThanOrEqualTo(size);
            heap.c().free(heap.fill(block, size, 1));
        }
    }

    @Test
    void sizesPassThirtyTwoBits() {
        long size = (1L << 32) + 1;
        try (MallocRig heap = MallocRig.open("max_memory=8g", "")) {
            long block = heap.c().calloc(size, 1);

            assertThat(heap.c().usableSize(block)).isGreaterThanOrEqualTo(size);
            assertThat(heap.umem().segment(block, size).get(JAVA_BYTE, size - 1))
                    .isZero();
            assertThat(heap.info().uordblks()).isGreaterThanOrEqualTo(size);
            heap.c().free(block);
        }
    }

    @Test
    void afterCloseBlocksAreStillFreedButNotAllocated() {
        MallocRig heap = MallocRig.open();
        long block = heap.fill(heap.c().malloc(100), 100, 1);

        try (CapturedLog log = new CapturedLog()) {
            heap.umem().close();
            assertThat(log.list.toString()).contains("outstanding", "malloc_112");
        }

        assertThatIllegalStateException().isThrownBy(() -> heap.c().malloc(100));
        assertThatIllegalStateException().isThrownBy(() -> heap.c().realloc(block, 10_000));
        heap.assertFilled(block, 100, 1);
        heap.c().free(block);
        assertThat(heap.umem().stats().reservedBytes()).isZero();
    }

    @Test
    void theGlobalFamilyIsOneAndOverTheGlobalAllocator() {
        long block = Malloc.global().malloc(100);

        assertThat(Malloc.global()).isSameAs(Malloc.global());
        assertThat(Umem.global().inspector().whatis(block)).isPresent();
        Malloc.global().free(block);
    }

    @Test
    void anAllocatorThatIsNotOursIsRefused() {
        Umem imitation = (Umem)
                Proxy.newProxyInstance(Umem.class.getClassLoader(), new Class<?>[] {Umem.class}, (_, _, _) -> null);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> Malloc.over(imitation))
                .withMessageContaining("Umem.builder()");
    }
}
