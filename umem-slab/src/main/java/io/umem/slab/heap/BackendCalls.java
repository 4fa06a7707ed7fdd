package io.umem.slab.heap;

import io.umem.internal.Carrier;
import io.umem.internal.Log;
import io.umem.slab.sync.Mutex;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Every call that the heap makes to its backend. Calls take turns unless the backend is thread-safe, and a virtual
 * thread keeps its carrier throughout, since the backend may block. What a call throws is logged and counts as a
 * refusal, except from {@link #acquire} and {@link #protect}, whose caller gets it.
 */
final class BackendCalls {
    private enum Call {
        ACQUIRE(""),
        PROTECT(""),
        UNPROTECT(""),
        RELEASE("take a span back"),
        PURGE("purge pages, which stay committed"),
        REUSE("make purged pages ready"),
        POPULATE("populate pages"),
        MOVE("move pages"),
        WANT_HUGE("take advice on huge pages"),
        FORBID_HUGE("take advice on huge pages"),
        CLOSE("close");

        final String task;

        Call(String task) {
            this.task = task;
        }
    }

    private final Backend backend;
    private final @Nullable Mutex turn;

    BackendCalls(Backend backend) {
        this.backend = backend;
        turn = backend.isThreadSafe() ? null : new Mutex();
        var _ = Call.values(); // A class whose initializer meets a full Java heap is lost for good.
    }

    /** Returns a span that has been checked, or null. */
    @Nullable
    MemorySegment acquire(long size) {
        if (!(call(Call.ACQUIRE, MemorySegment.NULL, 0, size, MemorySegment.NULL, 0) instanceof MemorySegment span)) {
            return null;
        }
        if (span.isNative()
                && !span.isReadOnly()
                && span.byteSize() >= size
                && span.address() > 0
                && span.address() % backend.pageSize() == 0) {
            return span;
        }
        release(span);
        throw new IllegalStateException("backend " + backend.name() + " was asked for " + size
                + " writable, page-aligned native bytes, and returned " + span);
    }

    void release(MemorySegment span) {
        call(Call.RELEASE, span, 0, 0, MemorySegment.NULL, 0);
    }

    boolean purge(HeapSpan span, long from, long to) {
        return onPages(Call.PURGE, span, from, to);
    }

    boolean reuse(HeapSpan span, long from, long to) {
        return onPages(Call.REUSE, span, from, to);
    }

    void populate(HeapSpan span, long from, long to) {
        onPages(Call.POPULATE, span, from, to);
    }

    boolean protect(HeapSpan span, long from, long to, boolean accessible) {
        return onPages(accessible ? Call.UNPROTECT : Call.PROTECT, span, from, to);
    }

    boolean adviseHugePages(HeapSpan span, boolean wanted) {
        return onPages(wanted ? Call.WANT_HUGE : Call.FORBID_HUGE, span, span.hugeStart, span.hugeEnd);
    }

    boolean move(HeapSpan source, long from, HeapSpan target, long to, long size) {
        return call(Call.MOVE, source.memory, from, size, target.memory, to) != null;
    }

    void close() {
        call(Call.CLOSE, MemorySegment.NULL, 0, 0, MemorySegment.NULL, 0);
    }

    private boolean onPages(Call call, HeapSpan span, long from, long to) {
        return call(call, span.memory, from, to - from, MemorySegment.NULL, 0) != null;
    }

    /** Returns null for a refusal. */
    private @Nullable Object call(Call call, MemorySegment span, long from, long size, MemorySegment target, long to) {
        return Thread.currentThread().isVirtual()
                ? Carrier.<@Nullable Object>pinned(() -> inTurn(call, span, from, size, target, to))
                : inTurn(call, span, from, size, target, to);
    }

    private @Nullable Object inTurn(
            Call call, MemorySegment span, long from, long size, MemorySegment target, long to) {
        if (turn != null) {
            turn.lock();
        }
        try {
            return make(call, span, from, size, target, to);
        } catch (Throwable e) {
            if (call.task.isEmpty()) {
                throw e;
            }
            log(call, e);
            return null;
        } finally {
            if (turn != null) {
                turn.unlock();
            }
        }
    }

    private @Nullable Object make(Call call, MemorySegment span, long from, long size, MemorySegment target, long to) {
        if (call == Call.ACQUIRE) {
            return backend.acquire(size);
        } else if (call == Call.RELEASE) {
            backend.release(span);
        } else if (call == Call.CLOSE) {
            backend.close();
        } else {
            MemorySegment pages = span.asSlice(from - span.address(), size);
            boolean done = switch (call) {
                case PURGE -> backend.purge(pages);
                case REUSE -> backend.reuse(pages);
                case PROTECT, UNPROTECT -> backend.protect(pages, call == Call.UNPROTECT);
                case WANT_HUGE, FORBID_HUGE -> backend.adviseHugePages(pages, call == Call.WANT_HUGE);
                case MOVE -> backend.move(pages, target.asSlice(to - target.address(), size));
                default -> {
                    backend.populate(pages);
                    yield true;
                }
            };
            return done ? pages : null;
        }
        return span;
    }

    private static void log(Call call, Throwable thrown) {
        try {
            Log.error("the backend failed to " + call.task, thrown);
        } catch (VirtualMachineError e) {
            // The work matters more than the message.
        }
    }
}
