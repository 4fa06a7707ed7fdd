package io.umem.micrometer;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemStats;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Reads everything as Prometheus would. */
class UmemMetricsTest {
    private static final int LIMIT = 8 << 20;

    private final MockClock clock = new MockClock();

    @AutoClose
    private final PrometheusMeterRegistry registry =
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT, new PrometheusRegistry(), clock);

    @AutoClose
    private final Umem umem = builder().build();

    @Test
    void theAllocatorsFiguresFollowItAndOutliveTheBinder() {
        new UmemMetrics(umem).bindTo(registry);
        System.gc();
        try (var _ = umem.allocate(1 << 20)) {
            UmemStats stats = umem.stats();
            assertThat(scrape())
                    .containsEntry("umem_memory_used_bytes", 1L << 20)
                    .containsEntry("umem_memory_committed_bytes", stats.committedBytes())
                    .containsEntry("umem_memory_reserved_bytes", stats.reservedBytes())
                    .containsEntry("umem_memory_max_bytes", (long) LIMIT)
                    .containsEntry("umem_allocation_failures_total", 0L);
        }
        assertThat(scrape()).containsEntry("umem_memory_used_bytes", 0L);
    }

    @Test
    void eachRefusalCountsOnceAndClosingItsCacheTakesNoneBack() {
        new UmemMetrics(umem).bindTo(registry);
        try (ObjectCache cache = umem.cache("rows", 4096).build()) {
            List<Long> rows = new ArrayList<>();
            for (long row = cache.alloc(); row != Umem.NULL; row = cache.alloc()) {
                rows.add(row);
            }
            assertThat(umem.alloc(1 << 20)).isEqualTo(Umem.NULL);
            assertThat(umem.alloc(2L * LIMIT)).isEqualTo(Umem.NULL);
            assertThat(scrapeTwice())
                    .containsEntry("umem_allocation_failures_total", 3L)
                    .containsEntry("umem_cache_failures_total{cache=rows}", 1L);
            rows.forEach(cache::free);
        }
        assertThat(scrape()).containsEntry("umem_allocation_failures_total", 3L);
    }

    @Test
    void aRefusalCountsThoughItsCacheIsClosedBeforeTheNextScrape() {
        new UmemMetrics(umem).bindTo(registry);
        for (int round = 0; round < 5; round++) {
            try (ObjectCache cache = umem.cache("giants", 2L * LIMIT).build()) {
                assertThat(cache.alloc()).isEqualTo(Umem.NULL);
            }
        }
        assertThat(scrape()).containsEntry("umem_allocation_failures_total", 5L);
    }

    @Test
    void cachesComeAndGoAndThoseOfOneNameAreAddedUp() {
        new UmemMetrics(umem).bindTo(registry);
        try (ObjectCache small = umem.cache("rows", 32).build();
                ObjectCache large = umem.cache("rows", 128).build();
                var _ = umem.allocate(64)) {
            long first = small.alloc();
            long second = large.alloc();
            small.free(small.alloc());

            Map<String, Long> figures = scrapeTwice();
            assertThat(figures)
                    .containsEntry("umem_cache_blocks{cache=rows}", 2L)
                    .containsEntry("umem_cache_used_bytes{cache=rows}", 160L)
                    .containsEntry("umem_cache_allocations_total{cache=rows}", 3L)
                    .containsEntry("umem_cache_blocks{cache=umem_alloc_64}", 1L);
            assertThat(figures.get("umem_cache_reserved_bytes{cache=rows}")).isGreaterThan(160);
            small.free(first);
            large.free(second);
            assertThat(scrape()).containsEntry("umem_cache_blocks{cache=rows}", 0L);
        }
        assertThat(scrapeTwice().keySet()).noneMatch(series -> series.contains("rows"));
    }

    @Test
    void manyCachesShareASnapshotForATenthOfASecond() {
        List<ObjectCache> caches = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            caches.add(umem.cache("cache " + i, 32).build());
        }
        AtomicInteger calls = new AtomicInteger();
        Umem counted = (Umem) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Umem.class}, (_, method, arguments) -> {
                    calls.incrementAndGet();
                    return method.invoke(umem, arguments);
                });
        new UmemMetrics(counted).bindTo(registry);
        long block = caches.getFirst().alloc();
        clock.add(Duration.ofMillis(100));

        assertThat(registry.get("umem.cache.blocks")
                        .tag("cache", "cache 0")
                        .gauge()
                        .value())
                .isOne();
        assertThat(scrape()).hasSizeGreaterThan(500);
        assertThat(calls).hasValueLessThan(20);
        caches.getFirst().free(block);
    }

    @Test
    void tagsTellAllocatorsApartAndClosingRemovesOnlyOnesMeters() {
        try (Umem other = builder().maxMemory(2L * LIMIT).build();
                Block block = other.allocate(64)) {
            UmemMetrics second = new UmemMetrics(other, Tags.of("use", "b"));
            new UmemMetrics(umem, Tags.of("use", "a")).bindTo(registry);
            second.bindTo(registry);
            assertThat(scrape())
                    .containsEntry("umem_memory_max_bytes{use=a}", (long) LIMIT)
                    .containsEntry("umem_cache_used_bytes{cache=umem_alloc_64,use=b}", block.size());

            Meter stale = registry.get("umem.memory.used").tag("use", "b").meter();
            second.close();
            stale.measure()
                    .forEach(measurement -> assertThat(measurement.getValue()).isEqualTo(64));
            assertThat(scrape().keySet()).isNotEmpty().allMatch(series -> series.contains("use=a"));
        }
    }

    @Test
    void anAllocatorsNameIsATag() {
        try (Umem index = builder().name("index").maxMemory(2L * LIMIT).build()) {
            new UmemMetrics(umem).bindTo(registry);
            new UmemMetrics(index).bindTo(registry);
            assertThat(registry.scrape()).contains("umem_memory_max_bytes{allocator=\"unnamed\"} 8388608.0");
            assertThat(scrape()).containsEntry("umem_memory_max_bytes{allocator=index}", 2L * LIMIT);
        }
    }

    @Test
    void aListenerMayReadAMeterAsItIsAdded() {
        List<Double> read = new ArrayList<>();
        registry.config().onMeterAdded(meter -> meter.measure().forEach(value -> read.add(value.getValue())));
        new UmemMetrics(umem).bindTo(registry);
        try (var _ = umem.allocate(64)) {
            assertThat(scrapeTwice())
                    .containsEntry("umem_cache_blocks{cache=umem_alloc_64}", 1L)
                    .hasSameSizeAs(read);
        }
    }

    @Test
    void aClosedAllocatorCanStillBeScraped() {
        new UmemMetrics(umem).bindTo(registry);
        umem.close();
        assertThat(scrape()).containsEntry("umem_memory_committed_bytes", 0L);
    }

    private static Umem.Builder builder() {
        return Umem.builder().ignoreEnvironment().reapInterval(Duration.ZERO).maxMemory(LIMIT);
    }

    /** The first scrape finds the caches. */
    private Map<String, Long> scrapeTwice() {
        var _ = scrape();
        return scrape();
    }

    /** Returns each series and its value. Its name has no quotes, and no tag for an unnamed allocator. */
    private Map<String, Long> scrape() {
        return registry.scrape()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(toMap(
                        line -> line.substring(0, line.lastIndexOf(' '))
                                .replace("\"", "")
                                .replace("{allocator=unnamed}", "")
                                .replace("allocator=unnamed,", ""),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ')))
                                .longValue()));
    }
}
