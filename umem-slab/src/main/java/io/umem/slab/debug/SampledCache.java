package io.umem.slab.debug;

import io.umem.AllocFlag;
import io.umem.ObjectCache;

/** An object cache whose allocations are sampled. */
record SampledCache(ObjectCache inner, long size, Sampler sampler) implements ObjectCache {
    @Override
    public long alloc() {
        return sampler.allocated(inner.alloc(), size);
    }

    @Override
    public long alloc(AllocFlag flag) {
        return sampler.allocated(inner.alloc(flag), size);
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
    public void close() {
        inner.close();
    }

    @Override
    public String toString() {
        return inner.toString();
    }
}
