package io.umem.internal;

import io.umem.Umem;
import io.umem.spi.Backend;

/** The service through which the API finds the engine. */
public interface EngineProvider {
    /**
     * Makes an allocator that owns {@code backend}. If this throws, the caller closes the backend.
     *
     * @param global whether it is the process-wide allocator, which refuses to close
     */
    Umem create(Settings settings, Backend backend, String backendName, boolean global);
}
