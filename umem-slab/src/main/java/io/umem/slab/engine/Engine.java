package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.Umem;
import io.umem.internal.Log;
import io.umem.internal.Settings;
import io.umem.internal.Text;
import io.umem.slab.heap.Headroom;
import io.umem.slab.heap.Heap;
import io.umem.slab.magazine.Stripes;
import io.umem.slab.monitor.Monitor;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.SlabFactory;
import io.umem.slab.slabs.SlabListener;
import io.umem.slab.slabs.TagStore;
import io.umem.slab.thread.ThreadCaches;
import io.umem.spi.Backend;
import io.umem.vmem.Fit;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The parts of one allocator, from start to close. */
public final class Engine {
    /** Thread caches together get this part of the limit, so that idle threads cannot starve a busy one. */
    private static final int THREAD_CACHE_SHARE = 8;

    final String backendName;
    final SizeClasses sizeClasses;
    final PageMap pageMap;
    final TagStore tagStore;
    final SlabFactory slabFactory;
    final Stripes stripes;
    final ThreadCaches threads;
    final Ledger ledger;
    final CacheRegistry registry;
    final Reaper reaper;
    final SizedFamily sized;

    private final Settings settings;
    private final boolean global;
    private final Heap heap;
    private final Faults faults;
    private final NoFail noFail;
    private final Maintenance maintenance;
    private final AtomicBoolean closing = new AtomicBoolean();
    private volatile boolean closed;
    private volatile @Nullable Monitor monitor;

    /**
     * Makes an engine, which must be started before it is used.
     *
     * @param clock nanoseconds, for limiting the rate of reclaim callbacks
     */
    public Engine(Settings settings, Backend backend, String backendName, boolean global, LongSupplier clock) {
        Headroom.ensure(); // loads the class while the stack and the Java heap have room
        this.settings = settings;
        this.backendName = backendName;
        this.global = global;
        heap = new Heap(backend, Fit.valueOf(settings.fit().name()), settings.maxMemory());
        faults =
                new Faults(settings.name(), settings.debug(), error -> monitor().error(error));
        noFail = new NoFail(settings.name());
        sizeClasses = SizeClasses.of(settings.sizeEdits(), heap.pageSize());
        pageMap = new PageMap(heap);
        tagStore = new TagStore(heap);
        slabFactory = new SlabFactory(heap, pageMap, tagStore);
        stripes = new Stripes(settings.concurrency());
        threads = new ThreadCaches(
                settings.magazines() ? settings.perThreadCache() : 0,
                settings.maxMemory() / THREAD_CACHE_SHARE,
                stripes,
                settings.tracksBlocks());
        ledger = new Ledger(threads);
        registry = new CacheRegistry(this);
        long interval = Math.min(TimeUnit.NANOSECONDS.convert(settings.reapInterval()), Long.MAX_VALUE / 4);
        reaper = new Reaper(this, ledger, clock, interval);
        maintenance = new Maintenance(reaper::tick, interval);
        sized = new SizedFamily(this);
    }

    /** Starts maintenance, and shows {@code outermost} to monitoring tools. */
    public void start(Umem outermost) {
        monitor = Monitor.start(outermost, settings, () -> Statistics.extents(this), maintenance::start);
        maintenance.startIfDueSoon();
    }

    public Settings settings() {
        return settings;
    }

    public Heap heap() {
        return heap;
    }

    public Faults faults() {
        return faults;
    }

    public NoFail noFail() {
        return noFail;
    }

    public Monitor monitor() {
        return requireNonNull(monitor, "the engine has not been started");
    }

    public void setSlabListener(SlabListener listener) {
        slabFactory.setListener(listener);
    }

    /** Has a wrapper let go of the blocks that it holds back, with no lock held, whenever all caches are drained. */
    public void setRelief(Runnable relief) {
        reaper.setRelief(relief);
    }

    public boolean isGlobal() {
        return global;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Does what the maintenance thread does once in each interval. */
    public void tick() {
        reaper.tick();
    }

    void close() {
        if (global) {
            throw new UnsupportedOperationException("the global allocator cannot be closed");
        }
        Headroom.ensure();
        if (closing.getAndSet(true)) {
            return;
        }
        maintenance.stop();
        if (registry.caches().stream().anyMatch(cache -> cache.spec.destructor() != null)) {
            reaper.drain(); // while destructors can still allocate
        }
        closed = true;
        registry.close();
        for (Cache cache : registry.caches()) {
            cache.slabs.close();
            cache.magazines.disable();
        }
        ledger.closeThreads();
        reaper.drain();
        monitor().close();
        tagStore.close();
        heap.close();
        if (heap.reservedBytes() > 0) {
            logOutstanding();
        }
    }

    private void logOutstanding() {
        String blocks = Statistics.outstanding(this).stream()
                .limit(10)
                .map(site -> site.blocks() + " of " + site.cache() + " (" + site.bytes() + " bytes)")
                .collect(Collectors.joining(", "));
        if (!blocks.isEmpty()) {
            Log.warn(Text.allocator(settings.name()) + " closed with "
                    + Statistics.of(this).usedBytes() + " bytes outstanding, which stay valid until they are freed: "
                    + blocks);
        }
    }
}
