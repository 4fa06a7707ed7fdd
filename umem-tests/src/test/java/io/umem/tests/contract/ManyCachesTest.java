package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.support.Garbage;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyCachesTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "lite"})
    void tensOfThousandsOfCachesOverTimeCostNothingLasting(String debug) {
        Umem umem = Allocators.builder("").debug(debug).build();
        List<WeakReference<Census>> callbacks = new ArrayList<>();
        Deque<ObjectCache> open = new ArrayDeque<>();

        for (int i = 0; i < 30_000; i++) {
            open.add(usedCache(umem, 16 + i % 500, i % 100 == 0 ? callbacks : new ArrayList<>()));
            if (open.size() > 10) {
                open.remove().close();
            }
        }
        while (!open.isEmpty()) {
            open.remove().close();
        }

        assertThat(umem.stats().caches()).isEmpty();
        assertThat(umem.stats().peakCommittedBytes()).isLessThan(MIB);
        assertThat(callbacks.stream().allMatch(Garbage::isCollected))
                .as("the closed caches are collected")
                .isTrue();
        closeEmpty(umem);
    }

    /** More than the hit path has keys for, so the later ones go the long way round. */
    @ParameterizedTest
    @ValueSource(strings = {"", "lite"})
    void tensOfThousandsOfOpenCachesTellTheirBuffersApart(String debug) {
        Umem umem = Allocators.builder("").debug(debug).build();
        List<ObjectCache> caches = IntStream.range(0, 34_000)
                .mapToObj(i -> umem.cache("cache " + i, 64).build())
                .toList();
        Holdings held = new Holdings(umem);

        for (int i = 1; i < caches.size(); i += 250) {
            ObjectCache cache = caches.get(i);
            ObjectCache neighbour = caches.get(i - 1);
            held.alloc(3, cache, 64);
            long buffer = cache.alloc();
            assertThatThrownBy(() -> neighbour.free(buffer)).hasMessageStartingWith("WRONG_CACHE");
            cache.free(buffer);
            assertThatThrownBy(() -> cache.free(buffer)).hasMessageStartingWith("DOUBLE_FREE");
        }

        held.check();
        held.freeAll();
        caches.forEach(ObjectCache::close);
        closeEmpty(umem);
    }

    @Test
    void anIdleThreadDoesNotKeepAClosedCacheThatItUsed() {
        Umem umem = Allocators.open("");
        List<WeakReference<Census>> callbacks = new ArrayList<>();
        Deque<ObjectCache> open = new ArrayDeque<>();
        try (Threads.Idlers _ = Threads.idleAfter(1, () -> open.add(usedCache(umem, 64, callbacks)))) {
            open.remove().close();

            assertThat(Garbage.isCollected(callbacks.getFirst())).isTrue();
        }
        closeEmpty(umem);
    }

    private static ObjectCache usedCache(Umem umem, long size, List<WeakReference<Census>> callbacks) {
        Census census = new Census();
        callbacks.add(new WeakReference<>(census));
        ObjectCache cache = census.cache(umem, "brief", size).build();
        census.take(umem, cache, 2, size).freeAll();
        return cache;
    }
}
