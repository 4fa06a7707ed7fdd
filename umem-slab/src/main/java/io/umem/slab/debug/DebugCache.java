package io.umem.slab.debug;

import io.umem.AllocFlag;
import io.umem.ObjectCache;
import io.umem.slab.engine.CacheSpec;
import io.umem.slab.engine.Lifecycle;
import io.umem.slab.engine.SlabUmem;
import io.umem.slab.heap.Heap;
import org.jspecify.annotations.Nullable;

/**
 * An object cache under debugging. With guards a free buffer holds a pattern and no state, so the callbacks run here,
 * on every call. Without, the engine runs them as ever.
 */
final class DebugCache implements ObjectCache, Family {
    private final Debugger debugger;
    private final CacheSpec spec;
    private final Layout layout;
    private final boolean guards;
    private final ObjectCache bare;
    private volatile boolean closed;

    DebugCache(SlabUmem umem, Debugger debugger, CacheSpec spec) {
        this.debugger = debugger;
        this.spec = spec;
        Tracker tracker = debugger.tracker;
        guards = tracker != null && tracker.hasGuards();
        layout = tracker != null
                ? tracker.layoutOf(spec.size(), spec.alignment())
                : Layout.unfenced(spec.size(), spec.alignment(), false);
        Constructor constructor = guards ? null : spec.constructor();
        Destructor destructor = guards ? null : spec.destructor();
        long offset = layout.offset();
        bare = umem.newCache(new CacheSpec(
                spec.name(),
                layout.span(),
                layout.spanAlignment(),
                constructor == null
                        ? null
                        : (span, flag) -> constructor.construct(span.asSlice(offset, spec.size()), flag),
                destructor == null ? null : span -> destructor.destroy(span.asSlice(offset, spec.size())),
                spec.reclaim(),
                false));
    }

    @Override
    public long alloc() {
        return alloc(AllocFlag.DEFAULT);
    }

    @Override
    public long alloc(AllocFlag flag) {
        checkOpen();
        return debugger.allocate(this, spec.size(), spec.alignment(), false, flag);
    }

    @Override
    public void free(long address) {
        checkOpen();
        debugger.free(this, address, Misuse.NO_SIZE, 1, false);
    }

    @Override
    public void close() {
        if (debugger.tracker != null) {
            debugger.tracker.quarantine.evict(this);
        }
        bare.close();
        closed = true;
        debugger.refusals.remove(this);
    }

    @Override
    public long obtain(long size, long alignment, boolean zeroed) {
        return bare.alloc();
    }

    @Override
    public void release(long address, long size, long alignment) {
        bare.free(address);
    }

    @Override
    public long alignmentOf(long size, long alignment) {
        return spec.alignment();
    }

    @Override
    public String nameOf(long size, long alignment) {
        return spec.name();
    }

    @Override
    public @Nullable Layout fixedLayout() {
        return layout;
    }

    @Override
    public boolean keepsContents() {
        return !guards;
    }

    @Override
    public boolean construct(long address) {
        boolean constructed = false;
        try {
            constructed = !guards || Lifecycle.construct(spec, address);
            return constructed;
        } finally {
            if (!constructed) {
                debugger.refusals.merge(this, 1L, Long::sum);
            }
        }
    }

    @Override
    public void destroy(long address) {
        if (guards) {
            Lifecycle.destroy(spec, address);
        }
    }

    @Override
    public String toString() {
        return "cache " + spec.name();
    }

    Home home() {
        return new Home(spec.name(), Heap.roundUp(layout.span(), layout.spanAlignment()), true);
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException(this + " is closed");
        }
    }
}
