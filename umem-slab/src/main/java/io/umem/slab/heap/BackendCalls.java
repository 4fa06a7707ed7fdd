package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.BulkPurge;
import io.umem.internal.Carrier;
import io.umem.internal.UmemLog;
import io.umem.slab.sync.Mutex;
import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Every call that the heap makes to its backend. Calls take turns unless the backend is thread-safe, and a virtual
 * thread keeps its carrier throughout, since the backend may block. What a call throws counts as a refusal and is
 * kept for the log, except from {@link #acquire} and {@link #protect}, whose caller gets it.
 */
@SuppressWarnings("GuardedBy") // see Mutex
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

    /** This also initializes the enum in good time: an initializer that meets a full Java heap is never run again. */
    private static final Call[] CALLS = Call.values();

    private final Backend backend;
    private final @Nullable Mutex turn;

    /** What each kind of call threw last, until it is logged. */
    @GuardedBy("unloggedLock")
    private final @Nullable Throwable[] unlogged = new Throwable[CALLS.length];

    private final Mutex unloggedLock = new Mutex();
    private volatile boolean anyUnlogged;

    volatile @Nullable WipeListener listener;

    BackendCalls(Backend backend) {
        this.backend = backend;
        turn = backend.isThreadSafe() ? null : new Mutex();
    }

    boolean takesTurns() {
        return turn != null;
    }

    /** Logs what calls have thrown. The caller holds no lock, since the log may block or use this allocator. */
    void logFailures() {
        if (anyUnlogged) {
            anyUnlogged = false;
            for (Call call : CALLS) {
                log(call, swapUnlogged(call, null));
            }
        }
    }

    /** Returns a span that has been checked, or null. */
    @Nullable
    MemorySegment acquire(long size) {
        if (!(call(Call.ACQUIRE, MemorySegment.NULL, 0, size, MemorySegment.NULL, 0) instanceof MemorySegment span)) {
            return null;
        }
        String flaw = flawOf(span, size);
        if (flaw == null) {
            return span;
        }
        release(span);
        throw new IllegalStateException("backend " + backend.name() + " was asked for " + size
                + " writable, page-aligned native bytes, and returned " + span + ", which " + flaw);
    }

    void release(MemorySegment span) {
        call(Call.RELEASE, span, 0, 0, MemorySegment.NULL, 0);
    }

    boolean purge(HeapSpan span, long from, long to) {
        boolean purged = onPages(Call.PURGE, span, from, to);
        if (!purged) {
            anyUnlogged = true; // The backend may have left a warning.
        }
        return purged;
    }

    /** Returns whether all the ranges went, as {@link BulkPurge} does. A listener has them go one by one. */
    boolean purgeTogether(long[] ranges, int count) {
        try {
            return listener == null
                    && backend instanceof BulkPurge bulk
                    && Carrier.pinned(() -> bulk.purgeTogether(ranges, count));
        } catch (RuntimeException | Error e) {
            return false; // If it happens again as they go one by one, it is logged.
        }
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

    private @Nullable String flawOf(MemorySegment span, long size) {
        if (!span.isNative()) {
            return "is on the Java heap";
        } else if (span.isReadOnly()) {
            return "is read-only";
        } else if (span.byteSize() < size) {
            return "is too small";
        } else if (span.address() <= 0) {
            return "has no valid address";
        }
        return span.address() % backend.pageSize() == 0 ? null : "does not start at a multiple of its page size";
    }

    private boolean onPages(Call call, HeapSpan span, long from, long to) {
        return call(call, span.memory, from, to - from, MemorySegment.NULL, 0) != null;
    }

    /** Returns null for a refusal. It works with the Java heap full, since a caller may be halfway through a move. */
    private @Nullable Object call(Call call, MemorySegment span, long from, long size, MemorySegment target, long to) {
        Supplier<@Nullable Object> onCarrier;
        try {
            onCarrier = Thread.currentThread().isVirtual() ? () -> inTurn(call, span, from, size, target, to) : null;
        } catch (OutOfMemoryError e) {
            onCarrier = null;
        }
        return onCarrier != null ? Carrier.pinned(onCarrier) : inTurn(call, span, from, size, target, to);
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
            var _ = swapUnlogged(call, e);
            anyUnlogged = true;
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
            backend.release(wiped(span));
        } else if (call == Call.CLOSE) {
            backend.close();
        } else {
            MemorySegment pages = span.asSlice(from - span.address(), size);
            boolean done = switch (call) {
                case PURGE -> backend.purge(wiped(pages));
                case REUSE -> backend.reuse(pages);
                case PROTECT, UNPROTECT -> backend.protect(pages, call == Call.UNPROTECT);
                case WANT_HUGE, FORBID_HUGE -> backend.adviseHugePages(pages, call == Call.WANT_HUGE);
                case MOVE -> backend.move(wiped(pages), wiped(target.asSlice(to - target.address(), size)));
                default -> {
                    backend.populate(pages);
                    yield true;
                }
            };
            return done ? pages : null;
        }
        return span;
    }

    /** Tells the listener of pages that are about to lose their contents, and returns them. */
    private MemorySegment wiped(MemorySegment pages) {
        WipeListener current = listener;
        if (current != null) {
            current.beforeWipe(pages.address(), pages.address() + pages.byteSize());
        }
        return pages;
    }

    @SuppressWarnings("EnumOrdinal") // An EnumMap would cost every start-up a reflective call.
    private @Nullable Throwable swapUnlogged(Call call, @Nullable Throwable thrown) {
        unloggedLock.lock();
        Throwable before = unlogged[call.ordinal()];
        unlogged[call.ordinal()] = thrown;
        unloggedLock.unlock();
        return before;
    }

    private static void log(Call call, @Nullable Throwable thrown) {
        try {
            UmemLog.flush();
            if (thrown != null) {
                UmemLog.error("the backend failed to " + call.task, thrown);
            }
        } catch (VirtualMachineError e) {
            // The work matters more than the message.
        }
    }
}
