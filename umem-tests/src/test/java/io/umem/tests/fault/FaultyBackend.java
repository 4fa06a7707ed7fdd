package io.umem.tests.fault;

import io.umem.spi.Backend;
import io.umem.tests.contract.CheckedBackend;
import java.lang.foreign.MemorySegment;

/** A backend that goes wrong at one of its calls, counting those to acquire, release and purge together. */
final class FaultyBackend extends CheckedBackend {
    enum Fault {
        /** Returns null or false. A release has no way to refuse. */
        REFUSES,
        /** Refuses every call from then on, until it is mended. */
        KEEPS_REFUSING,
        THROWS,
        /** Throws an {@link Error}, and for a purge only when the pages are gone. */
        THROWS_ERROR
    }

    enum Service {
        ACQUIRE,
        RELEASE,
        PURGE
    }

    private final Fault fault;
    private final int faultyCall;
    private int calls;
    private boolean mended;
    private Service struck;
    private Throwable thrown;

    FaultyBackend(Backend real, Fault fault, int faultyCall) {
        super(real);
        this.fault = fault;
        this.faultyCall = faultyCall;
    }

    @Override
    public MemorySegment acquire(long minSize) {
        return strikes(Service.ACQUIRE) ? fail(null) : super.acquire(minSize);
    }

    /** The span does go back, so that to use it or to release it again would show. */
    @Override
    public void release(MemorySegment span) {
        super.release(span);
        if (strikes(Service.RELEASE)) {
            fail(null);
        }
    }

    @Override
    public boolean purge(MemorySegment pages) {
        if (!strikes(Service.PURGE)) {
            return super.purge(pages);
        }
        return fail(fault == Fault.THROWS_ERROR && super.purge(pages));
    }

    void mend() {
        mended = true;
    }

    /** Returns the call that went wrong first, or null if there were too few. */
    Service struck() {
        return struck;
    }

    /** Returns what was thrown, or null. */
    Throwable thrown() {
        return thrown;
    }

    private boolean strikes(Service call) {
        if (++calls == faultyCall) {
            struck = call;
            return !mended || fault != Fault.KEEPS_REFUSING;
        }
        return fault == Fault.KEEPS_REFUSING && calls > faultyCall && !mended;
    }

    private <T> T fail(T refusal) {
        if (fault == Fault.THROWS) {
            RuntimeException exception = new IllegalStateException("injected");
            thrown = exception;
            throw exception;
        }
        if (fault == Fault.THROWS_ERROR) {
            Error error = new OutOfMemoryError("injected");
            thrown = error;
            throw error;
        }
        return refusal;
    }
}
