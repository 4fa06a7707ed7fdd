package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;

/** The allocator with no debugging beyond {@code lite}. */
public sealed class SlabUmem extends AbstractUmem permits FastUmem, LiteUmem {
    final SizedFamily sized;
    private final Inspector inspector;

    SlabUmem(Engine engine) {
        super(engine);
        sized = engine.sized;
        inspector = new EngineInspector(engine);
    }

    public static SlabUmem over(Engine engine) {
        // One that tracks its blocks would gain nothing by a fast path, and would spoil the JIT's profile of it.
        if (!engine.sizeClasses.isDefault() || engine.settings().tracksBlocks()) {
            return new SlabUmem(engine);
        }
        return engine.settings().debug().lite() ? new LiteUmem(engine) : new FastUmem(engine);
    }

    /** Returns the name of the cache, or of the large blocks, that serves such a request. */
    public final String cacheName(long size, long alignment) {
        return sized.nameOf(size, alignment);
    }

    /** Returns the alignment that a block of {@code size} is promised. */
    public final long naturalAlignment(long size) {
        return SizeClasses.naturalAlignment(size, engine().heap().pageSize());
    }

    @Override
    public long alloc(long size) {
        return sized.alloc(size);
    }

    @Override
    public long zalloc(long size) {
        if (!SizeClasses.isSmall(size)) {
            return sized.allocLarge(size, 1, true);
        }
        long address = alloc(size);
        if (address != 0) {
            NativeMemory.zero(address, size);
        }
        return address;
    }

    @Override
    public long allocAligned(long size, long alignment) {
        return sized.allocAligned(size, alignment);
    }

    @Override
    public void free(long address, long size) {
        sized.free(address, size);
    }

    @Override
    public void freeAligned(long address, long size, long alignment) {
        sized.freeAligned(address, size, alignment);
    }

    @Override
    public ObjectCache newCache(CacheSpec spec) {
        boolean tagged = engine().settings().debug().lite() && !spec.noDebug();
        return new SlabObjectCache(engine(), engine().registry.create(spec, 1, tagged, null));
    }

    @Override
    public MallocHeap newMallocHeap() {
        return new MallocFamily(engine());
    }

    @Override
    public Inspector inspector() {
        return inspector;
    }
}
