package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.cacheStats;
import static io.umem.tests.contract.Allocators.pageSize;
import static io.umem.tests.contract.Allocators.tick;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What an object cache saves its user, which guards and {@code nomagazines} give up on purpose. */
@ParameterizedClass
@MethodSource(Setup.CACHING)
class ConstructedStateTest extends Contract {
    private final Census census = new Census();

    @Test
    void aFreedBufferComesBackByteForByteWithNoConstructorCall() {
        for (long size : new long[] {16, 1000, 200 * KIB}) {
            int count = size < 128 * KIB ? 1500 : 20;
            int before = census.constructions();
            try (ObjectCache cache = census.cache(umem, "kept", size).build()) {
                Map<Long, byte[]> asFreed = new HashMap<>();
                for (int i = 0; i < count; i++) {
                    long buffer = cache.alloc();
                    byte[] contents = new byte[(int) size - Long.BYTES];
                    Arrays.fill(contents, (byte) random.nextInt());
                    umem.segment(buffer + Long.BYTES, contents.length).copyFrom(MemorySegment.ofArray(contents));
                    asFreed.put(buffer, contents);
                }
                asFreed.keySet().forEach(cache::free);

                for (int i = 0; i < count; i++) {
                    long buffer = cache.alloc();
                    MemorySegment rest = umem.segment(buffer + Long.BYTES, size - Long.BYTES);
                    assertThat(Arrays.equals(rest.toArray(JAVA_BYTE), asFreed.remove(buffer)))
                            .as("buffer %d of %d bytes", i, size)
                            .isTrue();
                    held.add(census.stamp(umem, cache, buffer, size));
                }

                assertThat(census.constructions() - before).isEqualTo(count);
                held.freeAll();
            }
        }
    }

    @Test
    void maintenanceSparesTheWorkingSetAndDestroysTheRest() {
        try (ObjectCache cache = census.cache(umem, "working", 4000).build()) {
            census.take(umem, cache, 2000, 4000).freeAll();

            for (int interval = 0; interval < 4; interval++) {
                census.take(umem, cache, 200, 4000).freeAll();
                tick(umem);
            }
            assertThat(census.constructions()).isEqualTo(2000);
            assertThat(census.alive()).isBetween(200, 400);

            tick(umem);
            assertThat(census.alive()).isZero();
        }
    }

    @Test
    void successiveSlabsStartAtDifferentOffsets() {
        long size = 3000;
        List<Long> offsets = new ArrayList<>();
        try (ObjectCache cache = census.cache(umem, "coloured", size).build()) {
            for (long total = 0; offsets.size() < 4; ) {
                long buffer = cache.alloc();
                held.add(census.stamp(umem, cache, buffer, size));
                if (cacheStats(umem, "coloured").total() > total) {
                    total = cacheStats(umem, "coloured").total();
                    offsets.add(buffer % pageSize(umem));
                }
            }
            held.freeAll();
        }

        assertThat(offsets).doesNotHaveDuplicates();
    }
}
