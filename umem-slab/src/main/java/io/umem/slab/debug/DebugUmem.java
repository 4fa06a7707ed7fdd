package io.umem.slab.debug;

import io.umem.AllocFlag;
import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.UmemStats;
import io.umem.internal.MallocHeap;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.CacheSpec;
import io.umem.slab.engine.SlabUmem;
import org.jspecify.annotations.Nullable;

/** The allocator under debugging. Calls that are about no block, valid or not, go straight to the engine. */
final class DebugUmem extends AbstractUmem {
    private final SlabUmem bare;
    private final Debugger debugger;
    private final @Nullable Tracker tracker;
    private final DebugInspector inspector;
    private final Family family;
    private final boolean servesScopes;

    private static final class Sized implements Family {
        private final SlabUmem bare;

        Sized(SlabUmem bare) {
            this.bare = bare;
        }

        @Override
        public long obtain(long size, long alignment, boolean zeroed) {
            return zeroed ? bare.zalloc(size) : bare.allocAligned(size, alignment);
        }

        @Override
        public void release(long address, long size, long alignment) {
            bare.freeAligned(address, size, alignment);
        }

        @Override
        public long alignmentOf(long size, long alignment) {
            return Math.max(alignment, bare.naturalAlignment(size));
        }

        @Override
        public String nameOf(long size, long alignment) {
            return bare.cacheName(size, alignment);
        }

        @Override
        public String toString() {
            return "Umem.free";
        }
    }

    private DebugUmem(SlabUmem bare, Debugger debugger, DebugInspector inspector, Family family, boolean servesScopes) {
        super(bare.engine());
        this.bare = bare;
        this.debugger = debugger;
        this.inspector = inspector;
        this.family = family;
        this.servesScopes = servesScopes;
        tracker = debugger.tracker;
    }

    static AbstractUmem over(SlabUmem bare, Debugger debugger) {
        return new DebugUmem(bare, debugger, new DebugInspector(bare.inspector(), debugger), new Sized(bare), false);
    }

    @Override
    public AbstractUmem forScopes() {
        return new DebugUmem(bare, debugger, inspector, family, true);
    }

    @Override
    public long alloc(long size) {
        return allocAligned(size, 1, AllocFlag.DEFAULT);
    }

    @Override
    public long alloc(long size, AllocFlag flag) {
        return allocAligned(size, 1, flag);
    }

    @Override
    public long zalloc(long size) {
        return zalloc(size, AllocFlag.DEFAULT);
    }

    @Override
    public long zalloc(long size, AllocFlag flag) {
        return size > 0 ? debugger.allocate(family, size, 1, true, flag) : bare.zalloc(size, flag);
    }

    @Override
    public long allocAligned(long size, long alignment) {
        return allocAligned(size, alignment, AllocFlag.DEFAULT);
    }

    @Override
    public long allocAligned(long size, long alignment, AllocFlag flag) {
        return size > 0 && isPowerOfTwo(alignment)
                ? debugger.allocate(family, size, alignment, false, flag)
                : bare.allocAligned(size, alignment, flag);
    }

    @Override
    public void free(long address, long size) {
        freeAligned(address, size, 1);
    }

    @Override
    public void freeAligned(long address, long size, long alignment) {
        if (size >= 0 && (address != NULL || size != 0) && isPowerOfTwo(alignment)) {
            debugger.free(family, address, size, alignment, servesScopes);
        } else {
            bare.freeAligned(address, size, alignment);
        }
    }

    @Override
    public ObjectCache newCache(CacheSpec spec) {
        return spec.noDebug() ? bare.newCache(spec) : new DebugCache(bare, debugger, spec);
    }

    @Override
    public MallocHeap newMallocHeap() {
        return new DebugMalloc(bare, debugger);
    }

    @Override
    public Inspector inspector() {
        return inspector;
    }

    @Override
    public UmemStats stats() {
        UmemStats stats = bare.stats();
        return tracker == null ? stats : CorrectedFigures.of(stats, tracker.quarantine.stays(null), debugger.refusals);
    }

    @Override
    public void reap() {
        bare.reap();
        if (tracker != null) {
            tracker.raiseFindings();
        }
    }

    @Override
    public void close() {
        if (tracker == null || engine().isGlobal()) {
            bare.close();
            return;
        }
        try {
            tracker.quarantine.close();
        } finally {
            bare.close();
            tracker.logFindings();
        }
    }

    private static boolean isPowerOfTwo(long alignment) {
        return alignment > 0 && Long.bitCount(alignment) == 1;
    }
}
