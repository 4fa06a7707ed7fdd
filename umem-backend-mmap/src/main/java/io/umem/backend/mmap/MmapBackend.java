package io.umem.backend.mmap;

import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.AnonymousBackend;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A mapping for each span. */
final class MmapBackend extends AnonymousBackend {
    static final String NAME = "mmap";

    private final AddressSpace space;

    /** Released spans that could not be unmapped, because the process had no mapping to spare for the split. */
    private final Queue<MemorySegment> stranded = new ArrayDeque<>();

    MmapBackend(AddressSpace space) {
        super(space.memory(), false);
        this.space = space;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    protected @Nullable MemorySegment take(long size) {
        return spanAt(space.map(size, Math.max(pageSize(), Pages.SPAN_ALIGNMENT), true), size);
    }

    @Override
    protected void giveBack(long address, long size) {
        if (space.unmap(address, size)) {
            while (!stranded.isEmpty() && unmap(stranded.element())) {
                stranded.remove();
            }
        } else {
            space.memory().purge(address, size);
            stranded.add(NativeMemory.view(address, size));
        }
    }

    @Override
    public void close() {
        stranded.removeIf(this::unmap);
    }

    private boolean unmap(MemorySegment span) {
        return space.unmap(span.address(), span.byteSize());
    }
}
