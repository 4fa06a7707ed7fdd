package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.Block;
import io.umem.NofailCallback;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemStats;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.slab.scope.Scopes;
import io.umem.slab.sync.FirstUse;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** The part of the API that follows from the plain allocations and frees, for the allocator and for its wrappers. */
public abstract class AbstractUmem implements Umem, MallocHeap.Factory {
    private final Engine engine;

    protected AbstractUmem(Engine engine) {
        this.engine = engine;
    }

    public final Engine engine() {
        return engine;
    }

    /** Makes an object cache. */
    public abstract ObjectCache newCache(CacheSpec spec);

    /** Returns the allocator for blocks and arenas, which cannot repeat a free that was refused. */
    public AbstractUmem forScopes() {
        return this;
    }

    @Override
    public long alloc(long size, AllocFlag flag) {
        requireNonNull(flag, "flag");
        long address = alloc(size);
        return NoFail.applies(address, flag) && size != 0 ? engine.noFail().insist(size, () -> alloc(size)) : address;
    }

    @Override
    public long zalloc(long size, AllocFlag flag) {
        requireNonNull(flag, "flag");
        long address = zalloc(size);
        return NoFail.applies(address, flag) && size != 0 ? engine.noFail().insist(size, () -> zalloc(size)) : address;
    }

    @Override
    public long allocAligned(long size, long alignment, AllocFlag flag) {
        requireNonNull(flag, "flag");
        long address = allocAligned(size, alignment);
        return NoFail.applies(address, flag) && size != 0
                ? engine.noFail().insist(size, () -> allocAligned(size, alignment))
                : address;
    }

    @Override
    public final MemorySegment segment(long address, long size) {
        if ((size | address | (address + size)) < 0 || (address == NULL && size != 0)) {
            throw badView(address, size);
        }
        return NativeMemory.view(address, size);
    }

    @Override
    public final Block allocate(long size) {
        return Scopes.allocate(forScopes(), size);
    }

    @Override
    public Arena newConfinedArena() {
        engine.checkOpen();
        return Scopes.confined(forScopes());
    }

    @Override
    public final Arena newSharedArena() {
        engine.checkOpen();
        return Scopes.shared(forScopes());
    }

    @Override
    public final Arena newAutoArena() {
        engine.checkOpen();
        return Scopes.auto(forScopes());
    }

    @Override
    public final ObjectCache.Builder cache(String name, long size) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.CACHE_BUILD);
        return new CacheBuilder(this::newCache, engine.heap().pageSize(), name, size, 1);
    }

    @Override
    public final ObjectCache.Builder cache(String name, MemoryLayout layout) {
        Headroom.ensure();
        FirstUse.ensure(FirstUse.CACHE_BUILD);
        return new CacheBuilder(
                this::newCache, engine.heap().pageSize(), name, layout.byteSize(), layout.byteAlignment());
    }

    @Override
    public final void setNofailCallback(@Nullable NofailCallback callback) {
        engine.noFail().setCallback(callback);
    }

    @Override
    public final String name() {
        return engine.settings().name();
    }

    @Override
    public void reap() {
        engine.reaper.reap();
    }

    @Override
    public UmemStats stats() {
        return Statistics.of(engine);
    }

    @Override
    public void close() {
        engine.close();
    }

    private static IllegalArgumentException badView(long address, long size) {
        return new IllegalArgumentException("no view of " + size + " bytes at 0x" + Long.toHexString(address));
    }
}
