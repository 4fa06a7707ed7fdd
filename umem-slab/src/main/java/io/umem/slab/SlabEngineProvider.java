package io.umem.slab;

import io.umem.Umem;
import io.umem.internal.EngineProvider;
import io.umem.internal.Settings;
import io.umem.slab.debug.DebugLayer;
import io.umem.slab.engine.AbstractUmem;
import io.umem.slab.engine.Engine;
import io.umem.slab.engine.SlabUmem;
import io.umem.spi.Backend;
import java.util.function.LongSupplier;

/** Puts an allocator together. */
public final class SlabEngineProvider implements EngineProvider {
    @Override
    public Umem create(Settings settings, Backend backend, String backendName, boolean global) {
        Engine engine = new Engine(settings, backend, backendName, global, new SystemClock());
        DebugLayer debugging = new DebugLayer(settings);
        AbstractUmem umem = debugging.wrap(SlabUmem.over(engine));
        engine.start(umem);
        debugging.start(umem);
        return umem;
    }

    /** A class and not a lambda, which would cost every start-up a millisecond or more. */
    private static final class SystemClock implements LongSupplier {
        @Override
        public long getAsLong() {
            return System.nanoTime();
        }
    }
}
