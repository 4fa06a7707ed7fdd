package io.umem.slab.debug;

import io.umem.AllocFlag;
import io.umem.Inspector;
import io.umem.ObjectCache;
import io.umem.UmemStats;
import io.umem.internal.MallocHeap;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.CacheSpec;
import org.jspecify.annotations.Nullable;

/** Samples the blocks of any allocator, which adds a subtraction to an allocation and a load to a free. */
final class SamplingUmem extends AbstractUmem {
    private final AbstractUmem inner;
    private final Sampler sampler;
    private final Samples samples;

    /** Whether a free goes through even when it reports an overrun, as a scope's does. */
    private final boolean alwaysFrees;

    private SamplingUmem(AbstractUmem inner, Sampler sampler, boolean alwaysFrees) {
        super(inner.engine());
        this.inner = inner;
        this.sampler = sampler;
        this.alwaysFrees = alwaysFrees;
        samples = sampler.samples;
    }

    static AbstractUmem over(AbstractUmem inner) {
        return new SamplingUmem(inner, new Sampler(inner.engine()), false);
    }

    @Override
    public AbstractUmem forScopes() {
        AbstractUmem scoped = inner.forScopes();
        return scoped.equals(inner) ? this : new SamplingUmem(scoped, sampler, true);
    }

    @Override
    public long alloc(long size) {
        return sampler.passes(size) ? inner.alloc(size) : allocSlowly(size);
    }

    @Override
    public long alloc(long size, AllocFlag flag) {
        return sampler.allocated(inner.alloc(size, flag), size);
    }

    @Override
    public long zalloc(long size) {
        return sampler.allocated(inner.zalloc(size), size);
    }

    @Override
    public long zalloc(long size, AllocFlag flag) {
        return sampler.allocated(inner.zalloc(size, flag), size);
    }

    @Override
    public long allocAligned(long size, long alignment) {
        return sampler.allocated(inner.allocAligned(size, alignment), size);
    }

    @Override
    public long allocAligned(long size, long alignment, AllocFlag flag) {
        return sampler.allocated(inner.allocAligned(size, alignment, flag), size);
    }

    @Override
    public void free(long address, long size) {
        if (samples.mayHave(address)) {
            freeSlowly(address, size);
        } else {
            inner.free(address, size);
        }
    }

    @Override
    public void freeAligned(long address, long size, long alignment) {
        if (samples.mayHave(address)) {
            Sample sample = beforeFree(address);
            inner.freeAligned(address, size, alignment);
            samples.freed(sample);
        } else {
            inner.freeAligned(address, size, alignment);
        }
    }

    @Override
    public ObjectCache newCache(CacheSpec spec) {
        ObjectCache cache = inner.newCache(spec);
        return spec.noDebug() ? cache : new SampledCache(cache, spec.size(), sampler);
    }

    @Override
    public MallocHeap newMallocHeap() {
        return new SampledMalloc(inner.newMallocHeap(), sampler);
    }

    /** An audit has the stack of every block, and leaves the samples to Flight Recorder. */
    @Override
    public Inspector inspector() {
        boolean audited = engine().settings().debug().auditFrames() > 0;
        return audited ? inner.inspector() : new SampleInspector(inner.inspector(), sampler);
    }

    @Override
    public UmemStats stats() {
        return inner.stats();
    }

    @Override
    public void reap() {
        inner.reap();
    }

    @Override
    public void close() {
        inner.close();
    }

    private long allocSlowly(long size) {
        return sampler.allocated(inner.alloc(size), size);
    }

    /** Returns the sample that is to end if the free succeeds. */
    private @Nullable Sample beforeFree(long address) {
        Sample sample = samples.beforeFree(address);
        if (!alwaysFrees) {
            return sample;
        }
        samples.freed(sample);
        return null;
    }

    private void freeSlowly(long address, long size) {
        Sample sample = beforeFree(address);
        inner.free(address, size);
        samples.freed(sample);
    }
}
