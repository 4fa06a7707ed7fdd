package io.umem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegionBackendTest {
    @ParameterizedTest
    @ValueSource(ints = {4096, 16384, 65536})
    void handsOutTheLowestFreePagesLikeAPlainModel(int page) {
        int pages = 64;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment whole = arena.allocate((pages + 2L) * page, page);
            long first = whole.address() + page;
            Backend backend = new RegionBackend(whole.asSlice(1, whole.byteSize() - 2), page);
            BitSet used = new BitSet();
            List<MemorySegment> live = new ArrayList<>();
            Random random = new Random(page);
            for (int step = 0; step < 3_000; step++) {
                if (!live.isEmpty() && random.nextInt(5) < 2) {
                    MemorySegment span = live.remove(random.nextInt(live.size()));
                    backend.release(span);
                    int at = (int) ((span.address() - first) / page);
                    used.clear(at, at + (int) (span.byteSize() / page));
                    continue;
                }
                int count = 1 + random.nextInt(12);
                int at = 0;
                while (!used.get(at, at + count).isEmpty()) {
                    at++;
                }
                MemorySegment span = backend.acquire((long) count * page - random.nextInt(page));
                if (at + count > pages) {
                    assertThat(span).isNull();
                } else {
                    assertThat(span.address()).isEqualTo(first + (long) at * page);
                    assertThat(span.byteSize()).isEqualTo((long) count * page);
                    used.set(at, at + count);
                    live.add(span);
                }
            }
            live.forEach(backend::release);
            assertThat(backend.acquire((long) pages * page)).isNotNull();
        }
    }

    @Test
    void refusesARegionThatCannotServe() {
        MemorySegment region;
        Backend backend;
        try (Arena arena = Arena.ofConfined()) {
            region = arena.allocate(1 << 17, 1 << 16);
            backend = Backend.of(region);
            for (MemorySegment bad : List.of(
                    MemorySegment.ofArray(new byte[1 << 17]),
                    MemorySegment.NULL,
                    region.asReadOnly(),
                    region.asSlice(1, backend.pageSize()))) {
                assertThatIllegalArgumentException().isThrownBy(() -> Backend.of(bad));
            }
        }
        assertThatIllegalArgumentException().isThrownBy(() -> Backend.of(region));
        assertThatIllegalStateException().isThrownBy(() -> backend.acquire(1));
    }
}
