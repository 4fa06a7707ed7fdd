package io.umem.backend.mmap;

import io.umem.internal.os.AddressSpace;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import io.umem.spi.UmemOptions;

/** The service behind {@code backend=mmap}. */
public final class MmapProvider implements BackendProvider {
    @Override
    public String name() {
        return MmapBackend.NAME;
    }

    @Override
    public Backend open(UmemOptions options) {
        return new MmapBackend(AddressSpace.process());
    }
}
