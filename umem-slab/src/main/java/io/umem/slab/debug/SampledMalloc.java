package io.umem.slab.debug;

import io.umem.internal.MallocHeap;

/** One malloc whose allocations are sampled. */
final class SampledMalloc extends MallocWrapper {
    private final Sampler sampler;

    SampledMalloc(MallocHeap inner, Sampler sampler) {
        super(inner);
        this.sampler = sampler;
    }

    @Override
    public long allocate(long size) {
        return sampler.allocated(inner.allocate(size), size);
    }

    @Override
    public long allocateZeroed(long size) {
        return sampler.allocated(inner.allocateZeroed(size), size);
    }

    @Override
    public long allocateAligned(long size, long alignment) {
        return sampler.allocated(inner.allocateAligned(size, alignment), size);
    }

    @Override
    public long allocateWithRoom(long size, long room) {
        return sampler.allocated(inner.allocateWithRoom(size, room), size);
    }

    @Override
    public void free(long address) {
        if (sampler.samples.mayHave(address)) {
            Sample sample = sampler.samples.beforeFree(address);
            inner.free(address);
            sampler.samples.freed(sample);
        } else {
            inner.free(address);
        }
    }

    @Override
    public long reallocateQuickly(long address, long size) {
        Long key = address;
        Sample before = sampler.samples.mayHave(address) ? sampler.samples.at(key) : null;
        long moved = inner.reallocateQuickly(address, size);
        if (moved != 0 && before != null) {
            sampler.samples.remove(key, before);
        }
        return sampler.allocated(moved, size);
    }

    /** Counts as a free and an allocation, or a block that grows where it is would never be sampled at its size. */
    @Override
    public boolean resize(long address, long size) {
        if (!inner.resize(address, size)) {
            return false;
        }
        if (sampler.samples.mayHave(address)) {
            sampler.samples.freed(sampler.samples.beforeFree(address));
        }
        var _ = sampler.allocated(address, size);
        return true;
    }
}
