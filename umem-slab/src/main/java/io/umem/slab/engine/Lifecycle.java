package io.umem.slab.engine;

import io.umem.AllocFlag;
import io.umem.ObjectCache.Constructor;
import io.umem.ObjectCache.Destructor;
import io.umem.internal.Headroom;
import io.umem.internal.NativeMemory;
import io.umem.internal.UmemLog;
import io.umem.slab.sync.FirstUse;
import java.lang.foreign.MemorySegment;

/** Runs a cache's callbacks. The caller holds no lock. */
public final class Lifecycle {
    private Lifecycle() {}

    /** Readies what it takes to report a callback's overflow, since loading a class needs more stack than that leaves. */
    static void prepare() {
        FirstUse.initialize(UmemLog.class);
    }

    /** Returns whether the buffer is constructed; an exception is the caller's to deal with. */
    public static boolean construct(CacheSpec spec, long address) {
        Constructor constructor = spec.constructor();
        return constructor == null || constructor.construct(NativeMemory.view(address, spec.size()), AllocFlag.DEFAULT);
    }

    /** Throws only if the Java heap has no room for a view of the buffer, which is then still constructed. */
    public static void destroy(CacheSpec spec, long address) {
        Destructor destructor = spec.destructor();
        if (destructor != null) {
            MemorySegment buffer = NativeMemory.view(address, spec.size());
            try {
                destructor.destroy(buffer);
            } catch (Throwable e) {
                log("destructor", spec, e);
            }
        }
    }

    /** Never throws. */
    static void reclaim(CacheSpec spec) {
        Runnable reclaim = spec.reclaim();
        if (reclaim != null) {
            try {
                reclaim.run();
            } catch (Throwable e) {
                log("reclaim callback", spec, e);
            }
        }
    }

    private static void log(String callback, CacheSpec spec, Throwable thrown) {
        try {
            String message = "the " + callback + " of cache " + spec.name() + " threw";
            try {
                Headroom.ensureForMany();
                UmemLog.error(message, thrown);
            } catch (VirtualMachineError noRoom) { // Destructors that free each other's buffers can use up the stack.
                UmemLog.warnLater(message + " " + thrown);
            }
        } catch (VirtualMachineError e) {
            // The work matters more than the message.
        }
    }
}
