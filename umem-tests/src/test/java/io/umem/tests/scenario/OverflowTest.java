package io.umem.tests.scenario;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.malloc.Errno;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Stamped;
import java.lang.foreign.Arena;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverflowTest extends OnBothBackends {
    /** Around each power of two from what no machine can map, to where adding any padding or rounding would wrap. */
    private static final long[] SIZES = LongStream.of(1L << 57, 1L << 61, 1L << 62, Long.MAX_VALUE)
            .flatMap(size -> LongStream.of(0, 1, 7, 8, 15, 16, 31, 64, 4095, 4096, 16_383, 16_384, 65_535, MIB)
                    .map(less -> size - less))
            .toArray();

    @ParameterizedTest
    @CsvSource({"'', ''", "max_memory=8000000t, ''", "'', guards", "max_memory=8000000t, 'default,firewall=1'"})
    void sizesAndAlignmentsNearTheTopFailCleanly(String options, String debug) {
        open(Allocators.builder(options).debug(debug));
        Malloc malloc = Malloc.over(umem);
        long kept = held.add(Stamped.of(umem, malloc.malloc(100), 100, malloc::free));
        long used = umem.stats().usedBytes();

        for (long size : SIZES) {
            assertThat(new long[] {
                        umem.alloc(size),
                        umem.zalloc(size),
                        umem.allocAligned(size, 4096),
                        umem.allocAligned(size, 1L << 62),
                        malloc.malloc(size),
                        malloc.realloc(kept, size),
                        malloc.memalign(1L << 62, size),
                        malloc.valloc(size),
                        malloc.calloc(size, 8),
                        allocFromCacheOf(size)
                    })
                    .as("%d bytes", size)
                    .containsOnly(NULL);
        }
        for (long size : new long[] {1, 100, MIB}) {
            assertThat(umem.allocAligned(size, 1L << 62)).isEqualTo(NULL);
            assertThat(malloc.memalign(1L << 62, size)).isEqualTo(NULL);
        }
        assertThat(malloc.calloc(1L << 32, 1L << 32)).isEqualTo(NULL);
        assertThat(malloc.errno()).isEqualTo(Errno.ENOMEM);
        assertThat(malloc.calloc((1L << 32) + 1, 1L << 32)).isEqualTo(NULL);
        assertThat(malloc.reallocarray(kept, (1L << 61) + 1, 8)).isEqualTo(NULL);

        assertThat(umem.stats().usedBytes()).isEqualTo(used);
        assertThat(umem.stats().peakCommittedBytes()).isLessThan(MIB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "guards"})
    void blocksAndArenasSayOutOfMemory(String debug) {
        open(Allocators.builder("").debug(debug));

        try (Arena arena = umem.newConfinedArena()) {
            for (long size : SIZES) {
                assertThatThrownBy(() -> umem.allocate(size)).isInstanceOf(OutOfMemoryError.class);
                assertThatThrownBy(() -> arena.allocate(size, 4096)).isInstanceOf(OutOfMemoryError.class);
            }
            assertThatThrownBy(() -> arena.allocate(8, 1L << 62)).isInstanceOf(OutOfMemoryError.class);
        }
    }

    private long allocFromCacheOf(long size) {
        try (ObjectCache cache = umem.cache("vast", size).build()) {
            return cache.alloc();
        } catch (IllegalArgumentException refused) {
            return NULL;
        }
    }
}
