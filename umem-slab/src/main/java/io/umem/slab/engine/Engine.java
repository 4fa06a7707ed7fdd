package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings;
import io.umem.internal.Text;
import io.umem.internal.UmemLog;
import io.umem.slab.depot.Depot;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.StateBytes;
import io.umem.slab.monitor.Monitor;
import io.umem.slab.scope.Scopes;
import io.umem.slab.slabs.LargeBlock;
import io.umem.slab.slabs.PageMap;
import io.umem.slab.slabs.Slab;
import io.umem.slab.slabs.SlabFactory;
import io.umem.slab.slabs.SlabListener;
import io.umem.slab.slabs.Tenant;
import io.umem.slab.sync.FirstUse;
import io.umem.slab.thread.ThreadCaches;
import io.umem.spi.Backend;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The parts of one allocator, from start to close. */
public final class Engine {
    final String backendName;
    final SizeClasses sizeClasses;
    final PageMap pageMap;
    final StateBytes stateBytes;
    final SlabFactory slabFactory;
    final ThreadCaches threads;
    final Ledger ledger;
    final CacheRegistry registry;
    final Reaper reaper;

    private final Settings settings;
    private final boolean global;
    private final Heap heap;
    private final Faults faults;
    private final NoFail noFail;
    final Maintenance maintenance;

    /** Set while a close is under way, and for good once one has finished. */
    private final AtomicBoolean closing = new AtomicBoolean();

    private volatile boolean closed;
    private volatile @Nullable Monitor monitor;

    static {
        FirstUse.initialize(
                AllocFlag.class, Depot.class, LargeBlock.class, NativeMemory.class, Scopes.class, Text.class);
        FirstUse.load(CacheSpec.class, Ledger.class, UmemException.class);
    }

    /**
     * Makes an engine, which must be started before it is used.
     *
     * @param clock nanoseconds, for the rate of reclaim callbacks and of pauses, and the wait for a destructor
     */
    public Engine(Settings settings, Backend backend, String backendName, boolean global, LongSupplier clock) {
        Headroom.ensure();
        this.settings = settings;
        this.backendName = backendName;
        this.global = global;
        heap = new Heap(backend, settings);
        faults = new Faults(this);
        noFail = new NoFail(settings.name());
        sizeClasses = new SizeClasses(settings.sizeEdits(), heap.pageSize());
        pageMap = new PageMap(heap);
        stateBytes = new StateBytes(heap);
        slabFactory = new SlabFactory(heap, pageMap, stateBytes);
        threads = new ThreadCaches(settings, heap, clock);
        ledger = new Ledger(threads, clock);
        registry = new CacheRegistry(this);
        long interval = Math.min(TimeUnit.NANOSECONDS.convert(settings.reapInterval()), Long.MAX_VALUE / 4);
        reaper = new Reaper(this, ledger, clock, interval);
        maintenance = new Maintenance(reaper, interval);
    }

    /** Starts maintenance, and shows {@code outermost} to monitoring tools. */
    public void start(Umem outermost) {
        monitor = Monitor.start(outermost, settings, new Extents(this), maintenance);
        maintenance.startIfDueSoon();
    }

    public Settings settings() {
        return settings;
    }

    public Heap heap() {
        return heap;
    }

    public PageMap pageMap() {
        return pageMap;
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
    public void setDrainHook(Runnable drainHook) {
        reaper.setDrainHook(drainHook);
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

    /** Returns whether a block that was freed not long ago may have started at an address that is now in no slab. */
    public boolean wasFreed(long address) {
        Headroom.ensure();
        Tenant tenant = pageMap.search(address);
        if (tenant instanceof LargeBlock large && large.address() == address) {
            return large.size() == 0;
        }
        return !(tenant instanceof Slab) && heap.wasFreed(address);
    }

    void checkOpen() {
        if (closed) {
            throw Heap.closedException();
        }
    }

    /** Settles a pop that is in doubt, and returns whether the caller has the block. */
    boolean popTookEffect(long[] area, long block) {
        boolean counts = threads.tookEffect(area);
        if (counts) {
            setHeld(block, true);
        }
        return counts;
    }

    /** Settles a push that is in doubt, and returns whether the block is free. If not, the caller still holds it. */
    boolean pushTookEffect(long[] area, long block) {
        boolean counts = threads.tookEffect(area);
        if (!counts) {
            setHeld(block, true);
        }
        return counts;
    }

    /** Sets the state byte of a taken block, if it has one. */
    void setHeld(long block, boolean held) {
        if (pageMap.find(block) instanceof Slab slab && slab.isTaken(block)) {
            slab.setHeld(block, held);
        }
    }

    /** Every step can be done again, so a close that an error cuts short is finished by the next. */
    void close() {
        if (global) {
            throw new UnsupportedOperationException("the global allocator cannot be closed");
        }
        Headroom.ensure();
        FirstUse.ensure(FirstUse.CLOSE);
        if (closing.getAndSet(true)) {
            return;
        }
        boolean finished = false;
        try {
            shutDown();
            finished = true;
        } finally {
            closing.set(finished);
        }
        if (heap.reservedBytes() > 0) {
            logOutstanding();
        }
    }

    private void shutDown() {
        maintenance.stop();
        if (!closed && registry.caches().stream().anyMatch(cache -> cache.spec.destructor() != null)) {
            destroyWhileOpen();
        }
        closed = true;
        registry.close();
        for (Cache cache : registry.caches()) {
            cache.slabs.close(true);
            cache.supply.close();
        }
        ledger.exclusively(threads::close);
        reaper.drain();
        monitor().close();
        stateBytes.close();
        heap.close();
    }

    /** Runs the destructors while they can still allocate. Those that other threads are running may free more buffers. */
    private void destroyWhileOpen() {
        long before = -1;
        for (int pass = 0; pass < Reaper.MAX_IDLE_PASSES && before != ledger.returned(); pass++) {
            before = ledger.returned();
            reaper.drain();
            ledger.awaitDestructorsBriefly();
        }
    }

    private void logOutstanding() {
        String blocks = Statistics.outstanding(this).stream()
                .limit(10)
                .map(site -> site.blocks() + " of " + site.cache() + " (" + site.bytes() + " bytes)")
                .collect(Collectors.joining(", "));
        if (!blocks.isEmpty()) {
            UmemLog.warn(Text.allocator(settings.name()) + " closed with "
                    + Statistics.of(this).usedBytes() + " bytes outstanding, which stay valid until they are freed: "
                    + blocks);
        }
    }
}
