package io.umem.backend.mmap;

import io.umem.internal.NativeMemory;
import io.umem.internal.Pages;
import io.umem.internal.os.AddressSpace;
import io.umem.internal.os.AnonymousBackend;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A mapping for each span. */
final class MmapBackend extends AnonymousBackend {
    static final String NAME = "mmap";

    private final AddressSpace space;

    /** Released spans that could not be unmapped, because the process had no mapping to spare for the split. */
    private final List<MemorySegment> stranded = new ArrayList<>();

    MmapBackend(AddressSpace space) {
        super(space.memory(), HugePages.ON_ADVICE);
        this.space = space;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    protected @Nullable MemorySegment take(long size) {
        return lend(space.map(size, alignmentFor(size, Math.max(pageSize(), Pages.SPAN_ALIGNMENT)), true), size);
    }

    @Override
    protected void giveBack(long address, long size) {
        if (space.unmap(address, size)) {
            unmapStranded();
        } else {
            space.memory().purge(address, size);
            strand(NativeMemory.view(address, size));
        }
    }

    @Override
    protected void dispose() {
        unmapStranded();
    }

    /** Each is out of the list while it is tried, so that no failure can have it unmapped twice. */
    private void unmapStranded() {
        for (int left = strandedCount(); left > 0; left--) {
            MemorySegment span = nextStranded();
            if (span != null && !space.unmap(span.address(), span.byteSize())) {
                strand(span);
            }
        }
    }

    private synchronized int strandedCount() {
        return stranded.size();
    }

    private synchronized @Nullable MemorySegment nextStranded() {
        return stranded.isEmpty() ? null : stranded.removeFirst();
    }

    private synchronized void strand(MemorySegment span) {
        stranded.add(span);
    }
}
