package io.umem.internal;

import io.umem.Umem;
import io.umem.internal.os.Platform;
import io.umem.spi.Backend;
import io.umem.spi.BackendProvider;
import java.lang.foreign.MemorySegment;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** What stands behind the static methods of the API. */
public final class Bootstrap {
    private static final ReentrantLock MAKING_GLOBAL = new ReentrantLock();

    /** Not in a holder class, whose initializer could never run again after a failure. */
    private static volatile @Nullable Umem global;

    private Bootstrap() {}

    public static Umem global() {
        Umem umem = global;
        if (umem != null) {
            return umem;
        }
        // A class initializer may be waiting for the lock, so its holder must keep its carrier.
        return Thread.currentThread().isVirtual() ? Carrier.pinned(Bootstrap::makeGlobal) : makeGlobal();
    }

    public static Umem.Builder builder() {
        return new UmemBuilder();
    }

    /**
     * Builds with further providers, which win over services of the same name.
     *
     * @throws IllegalArgumentException if the builder is not from {@link Umem#builder()}, or two of {@code extra} share
     *     a name
     */
    public static Umem build(Umem.Builder builder, Collection<? extends BackendProvider> extra) {
        if (!(builder instanceof UmemBuilder ours)) {
            throw new IllegalArgumentException("not a builder from Umem.builder(): " + builder);
        }
        return ours.build(extra, false);
    }

    public static Backend region(MemorySegment region) {
        Deployment.requireNativeAccess();
        return new RegionBackend(region, Platform.pageSize());
    }

    private static Umem makeGlobal() {
        if (MAKING_GLOBAL.isHeldByCurrentThread()) {
            throw new IllegalStateException("Umem.global() was called by code that runs while it is being made");
        }
        MAKING_GLOBAL.lock();
        try {
            Umem umem = global;
            if (umem == null) {
                umem = new UmemBuilder().build(List.of(), true);
                global = umem;
            }
            return umem;
        } finally {
            MAKING_GLOBAL.unlock();
        }
    }
}
