package io.umem.micrometer;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.UmemStats.CacheStats;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The meters of one allocator in one registry. */
final class BoundRegistry {
    /** With more caches than this their meters share a snapshot, or a scrape would take quadratic time. */
    private static final int FEW_CACHES = 16;

    private static final long SHARED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Umem umem;
    private final Tags tags;
    private final MeterRegistry registry;

    /** Guards the two collections. A reader never waits for it, since it may hold the registry's own lock. */
    private final ReentrantLock registering = new ReentrantLock();

    /** Empty unless the binding is open. */
    private final List<Meter> allocatorMeters = new ArrayList<>();

    private final Map<String, List<Meter>> cacheMeters = new HashMap<>();

    /** Racing readers may store theirs out of order, which only shortens its life. */
    private volatile Snapshot latest;

    BoundRegistry(Umem umem, Tags tags, MeterRegistry registry) {
        this.umem = umem;
        this.tags = tags;
        this.registry = registry;
        latest = new Snapshot(umem.stats(), now());
    }

    void open() {
        registering.lock();
        try {
            allocatorMeters.addAll(List.of(
                    memory("used", "Bytes in the blocks that the program holds", UmemStats::usedBytes),
                    memory("committed", "Bytes that may be resident", UmemStats::committedBytes),
                    memory("reserved", "Bytes of address space", UmemStats::reservedBytes),
                    memory("max", "The limit on committed bytes", UmemStats::maxMemory),
                    counter(
                            "umem.allocation.failures",
                            "Allocations that found no memory",
                            tags,
                            () -> fresh().failures())));
            follow(latest.caches().keySet());
        } finally {
            registering.unlock();
        }
    }

    void close() {
        registering.lock();
        try {
            follow(Set.of());
            allocatorMeters.forEach(registry::remove);
            allocatorMeters.clear();
        } finally {
            registering.unlock();
        }
    }

    private Snapshot fresh() {
        Snapshot snapshot = new Snapshot(umem.stats(), now());
        latest = snapshot;
        // A registry's listener may read a meter as we register it.
        if (!registering.isHeldByCurrentThread() && registering.tryLock()) {
            try {
                if (!allocatorMeters.isEmpty()) {
                    follow(snapshot.caches().keySet());
                }
            } finally {
                registering.unlock();
            }
        }
        return snapshot;
    }

    private Snapshot recent() {
        Snapshot snapshot = latest;
        return snapshot.caches().size() > FEW_CACHES && now() - snapshot.nanos() < SHARED_NANOS ? snapshot : fresh();
    }

    /** Makes these caches, and no others, have meters. */
    private void follow(Set<String> caches) {
        cacheMeters.forEach((cache, meters) -> {
            if (!caches.contains(cache)) {
                meters.forEach(registry::remove);
            }
        });
        cacheMeters.keySet().retainAll(caches);
        caches.forEach(cache -> cacheMeters.computeIfAbsent(cache, this::registerCache));
    }

    private List<Meter> registerCache(String cache) {
        Tags own = tags.and("cache", cache);
        return List.of(
                gauge("umem.cache.blocks", "Blocks that the program holds", null, own, sum(cache, CacheStats::inUse)),
                gauge(
                        "umem.cache.used",
                        "Bytes in the blocks that the program holds",
                        BaseUnits.BYTES,
                        own,
                        sum(cache, row -> row.inUse() * row.bufferSize())),
                gauge(
                        "umem.cache.reserved",
                        "Bytes set aside for blocks, used or free",
                        BaseUnits.BYTES,
                        own,
                        sum(cache, CacheStats::memoryBytes)),
                counter(
                        "umem.cache.allocations",
                        "Allocations that succeeded",
                        own,
                        sum(cache, CacheStats::allocations)),
                counter("umem.cache.failures", "Allocations that failed", own, sum(cache, CacheStats::failures)));
    }

    private LongSupplier sum(String cache, ToLongFunction<CacheStats> figure) {
        return () -> recent().sum(cache, figure);
    }

    private Meter memory(String kind, String description, ToLongFunction<UmemStats> figure) {
        return gauge(
                "umem.memory." + kind, description, BaseUnits.BYTES, tags, () -> figure.applyAsLong(fresh().stats()));
    }

    private Meter gauge(String name, String description, @Nullable String unit, Tags own, LongSupplier value) {
        return Gauge.builder(name, value::getAsLong)
                .description(description)
                .baseUnit(unit)
                .tags(own)
                .register(registry);
    }

    private Meter counter(String name, String description, Tags own, LongSupplier value) {
        Total total = new Total(value);
        // A counter holds its object weakly and its function strongly, so the function captures the object.
        return FunctionCounter.builder(name, total, _ -> (double) total.read())
                .description(description)
                .tags(own)
                .register(registry);
    }

    private long now() {
        return registry.config().clock().monotonicTime();
    }
}
