package io.umem.slab.engine;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.NofailCallback;
import io.umem.internal.Text;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Keeps the promise of {@link AllocFlag#NOFAIL}. */
public final class NoFail {
    private static final int DEFAULT_STATUS = 255;
    private static final int REST_NANOS = 100_000;

    private final String name;
    private volatile @Nullable NofailCallback callback;

    NoFail(String name) {
        this.name = name;
    }

    /** Returns whether an allocation that returned {@code address} has to be insisted on. */
    public static boolean applies(long address, AllocFlag flag) {
        return flag == AllocFlag.NOFAIL && address == 0;
    }

    /** Repeats a failed allocation for as long as the callback says. No lock is held. */
    public long insist(long size, LongSupplier allocation) {
        while (true) {
            NofailCallback current = callback;
            if (current == null) {
                JvmExit.exit(
                        DEFAULT_STATUS,
                        "umem: no memory for a NOFAIL allocation of " + size + " bytes, and no callback is set on "
                                + Text.allocator(name) + "; exiting with status " + DEFAULT_STATUS);
            } else {
                NofailAction action = requireNonNull(current.onFailure(), "the NOFAIL callback returned null");
                action.exitStatus().ifPresent(status -> JvmExit.exit(status, null));
            }
            long address = allocation.getAsLong();
            if (address != 0) {
                return address;
            }
            if (Thread.currentThread().isVirtual()) {
                rest();
            }
        }
    }

    /** Gives up the carrier, which the thread that would free memory may be waiting for. */
    private static void rest() {
        boolean interrupted = Thread.interrupted(); // An interrupted thread cannot sleep.
        try {
            Thread.sleep(0, REST_NANOS);
        } catch (InterruptedException e) {
            interrupted = true;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    void setCallback(@Nullable NofailCallback callback) {
        this.callback = callback;
    }
}
