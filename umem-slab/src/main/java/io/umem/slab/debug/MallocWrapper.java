package io.umem.slab.debug;

import io.umem.UmemException;
import io.umem.internal.MallocHeap;

/** Passes on the calls of a malloc that neither allocate nor free. */
abstract class MallocWrapper extends MallocHeap {
    final MallocHeap inner;

    MallocWrapper(MallocHeap inner) {
        this.inner = inner;
    }

    @Override
    public long usableSize(long address) {
        return inner.usableSize(address);
    }

    @Override
    public long countedSize(long address) {
        return inner.countedSize(address);
    }

    @Override
    public boolean isSmall(long address) {
        return inner.isSmall(address);
    }

    @Override
    public boolean configure(SmallBlocks rule) {
        return inner.configure(rule);
    }

    @Override
    public boolean hasAllocatedSmall() {
        return inner.hasAllocatedSmall();
    }

    @Override
    public void report(UmemException error) {
        inner.report(error);
    }

    @Override
    public Usage usage() {
        return inner.usage();
    }

    @Override
    public long pageSize() {
        return inner.pageSize();
    }

    @Override
    public long maxSize() {
        return inner.maxSize();
    }
}
