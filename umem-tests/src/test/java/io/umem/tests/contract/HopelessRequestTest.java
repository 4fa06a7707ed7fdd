package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.AllocFlag;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.malloc.Errno;
import io.umem.malloc.Malloc;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A request above {@code max_memory}, such as a bad length from the network, is refused and has no other effect. */
class HopelessRequestTest {
    private static final long LIMIT = 16 * MIB;

    private final AtomicInteger callbacks = new AtomicInteger();

    @ParameterizedTest
    @EnumSource
    void noCallbackRunsAndNothingGoesBack(Setup setup) {
        try (Umem umem = setup.builder().maxMemory(LIMIT).build()) {
            Malloc malloc = Malloc.over(umem);
            long small = malloc.malloc(100);
            long large = malloc.malloc(300 * KIB);
            ObjectCache cache = umem.cache("watched", 500)
                    .destructor(_ -> callbacks.incrementAndGet())
                    .reclaim(callbacks::incrementAndGet)
                    .build();
            ObjectCache oversize = umem.cache("oversize", LIMIT + 1).build();
            Holdings held = new Holdings(umem);
            held.alloc(50, cache, 500);
            held.alloc(50, 10 * KIB);
            held.alloc(2, 400 * KIB);
            held.freeAll();
            List<Long> before = figures(umem);

            for (long size : new long[] {LIMIT + 1, 2 * LIMIT, 1L << 40, Long.MAX_VALUE - 4096, Long.MAX_VALUE}) {
                askUmem(umem, size);
                askMalloc(malloc, size, small, large);
                assertThat(oversize.alloc()).isEqualTo(NULL);
                assertThat(figures(umem)).as("after requests of %d", size).isEqualTo(before);
            }

            malloc.free(small);
            malloc.free(large);
            Allocators.closeEmpty(umem);
        }
    }

    private static void askUmem(Umem umem, long size) {
        assertThat(List.of(umem.alloc(size), umem.zalloc(size), umem.allocAligned(size, 4096)))
                .containsOnly(NULL);
        umem.setNofailCallback(() -> {
            throw new UnsupportedOperationException();
        });
        assertThatThrownBy(() -> umem.alloc(size, AllocFlag.NOFAIL)).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> umem.allocate(size)).isInstanceOf(OutOfMemoryError.class);
        try (Arena confined = umem.newConfinedArena();
                Arena shared = umem.newSharedArena()) {
            assertThatThrownBy(() -> confined.allocate(size)).isInstanceOf(OutOfMemoryError.class);
            assertThatThrownBy(() -> shared.allocate(size, 64)).isInstanceOf(OutOfMemoryError.class);
        }
    }

    private static void askMalloc(Malloc malloc, long size, long small, long large) {
        assertThat(List.of(
                        malloc.malloc(size),
                        malloc.calloc(1, size),
                        malloc.calloc(size, size),
                        malloc.memalign(64, size),
                        malloc.valloc(size),
                        malloc.realloc(small, size),
                        malloc.realloc(large, size),
                        malloc.reallocarray(large, size, 1)))
                .containsOnly(NULL);
        assertThat(malloc.errno()).isEqualTo(Errno.ENOMEM);
    }

    private List<Long> figures(Umem umem) {
        UmemStats stats = umem.stats();
        return List.of(
                (long) callbacks.get(),
                stats.usedBytes(),
                stats.committedBytes(),
                stats.reservedBytes(),
                Allocators.inThreadCaches(umem));
    }
}
