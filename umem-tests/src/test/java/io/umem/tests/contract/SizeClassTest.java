package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizeClassTest {
    private static final long LARGEST = 128 * KIB;

    private Umem umem;

    @AfterEach
    void close() {
        closeEmpty(umem);
    }

    @Test
    void everyPowerOfTwoIsAClass() {
        umem = Allocators.open("");

        for (long size = 8; size <= LARGEST; size *= 2) {
            assertThat(rounded(size)).isEqualTo(size);
            assertThat(cacheStats(umem, "umem_alloc_" + size).allocations()).isEqualTo(1);
        }
    }

    @Test
    void roundingWastesAtMostAnEighthAbove128Bytes() {
        umem = Allocators.open("");

        // The worst cases: one byte more than a class holds, and the sizes that are promised more alignment.
        for (long size = 129; size <= LARGEST; size = rounded(size) + 1) {
            assertThat(rounded(size)).isBetween(size, size + size / 8);
        }
        for (long size = 192; size <= LARGEST; size += 64) {
            assertThat(rounded(size)).isBetween(size, size + size / 8);
        }
    }

    @Test
    void aBlockOverTheLargestClassTakesWholePages() {
        umem = Allocators.open("");

        assertThat(rounded(LARGEST + 1)).isEqualTo(LARGEST + pageSize(umem));
        assertThat(umem.stats().caches()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    size_add=1040                        | 1030   | 1040
                    size_add=1040                        | 1041   | 1152
                    size_add=1030                        | 1025   | 1040
                    size_remove=1024                     | 1000   | 1152
                    size_remove=8                        | 1      | 16
                    size_remove=128k                     | 131072 | 131072
                    size_add=1040,size_remove=1040       | 1030   | 1152
                    size_clear                           | 1      | 131072
                    size_add=48,size_clear,size_add=2000 | 40     | 2000
                    size_clear,size_add=80,size_add=256  | 64     | 256
                    """)
    void editsChangeWhatASizeIsRoundedTo(String edits, long size, long expected) {
        umem = Allocators.open(edits);

        assertThat(rounded(size)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "lite", "guards"})
    void editedClassesKeepEveryPromiseOfAlignment(String debug) {
        StringBuilder edits = new StringBuilder("size_clear");
        Random random = new Random(1);
        for (int i = 0; i < 400; i++) {
            edits.append(",size_add=").append(sizeBetween(1, LARGEST, random));
        }
        umem = Allocators.builder(edits.toString()).debug(debug).build();
        Holdings held = new Holdings(umem);

        for (long unit : new long[] {16, 64, pageSize(umem)}) {
            for (long size = unit; size <= 32 * unit; size += unit) {
                assertThat(held.alloc(size) % unit).isZero();
                assertThat(held.alloc(size) % unit).as("its neighbour").isZero();
            }
        }

        held.check();
        held.freeAll();
    }

    private long rounded(long size) {
        long address = umem.alloc(size);
        long used = umem.stats().usedBytes();
        umem.free(address, size);
        return used;
    }
}
