package io.umem.slab.engine;

import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.internal.MallocHeap;

/** The allocator with no debugging beyond {@code lite}. */
public sealed class SlabUmem extends AbstractUmem permits FastUmem {
    final SizedFamily sized;
    private final Inspector inspector;
    private final int objectTagFamily;

    SlabUmem(Engine engine) {
        super(engine);
        sized = engine.sized;
        inspector = new EngineInspector(engine);
        objectTagFamily = engine.newTagFamily(engine.settings().debug().lite());
    }

    public static SlabUmem over(Engine engine) {
        return engine.settings().debug().lite()
                        || !engine.settings().sizeEdits().isEmpty()
                ? new SlabUmem(engine)
                : new FastUmem(engine);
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
        return sized.zalloc(size);
    }

    @Override
    public final long allocAligned(long size, long alignment) {
        return sized.allocAligned(size, alignment);
    }

    @Override
    public void free(long address, long size) {
        sized.free(address, size);
    }

    @Override
    public final void freeAligned(long address, long size, long alignment) {
        sized.freeAligned(address, size, alignment);
    }

    @Override
    public final ObjectCache newCache(CacheSpec spec) {
        return new SlabObjectCache(
                engine(), engine().registry.create(spec, 1, spec.noDebug() ? 0 : objectTagFamily, null));
    }

    @Override
    public final MallocHeap newMallocHeap() {
        return new MallocFamily(engine());
    }

    @Override
    public final Inspector inspector() {
        return inspector;
    }
}
