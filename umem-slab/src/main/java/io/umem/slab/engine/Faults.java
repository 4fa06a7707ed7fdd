package io.umem.slab.engine;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.internal.Settings;
import io.umem.internal.Settings.OnError;
import io.umem.internal.Text;
import io.umem.internal.UmemLog;
import io.umem.slab.sync.Mutex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** What becomes of an error: it is remembered, and then thrown, logged or fatal, as {@code UMEM_DEBUG} says. */
@SuppressWarnings("GuardedBy") // see Mutex
public final class Faults implements Consumer<UmemException> {
    private static final int KEPT = 64;

    /** What a process that called {@code abort} ends with. */
    private static final int ABORT_STATUS = 134;

    private final String name;
    private final Settings.Debug debug;
    private final Engine engine;

    private final Mutex lock = new Mutex();

    @GuardedBy("lock")
    private final ArrayDeque<UmemException> recent = new ArrayDeque<>(KEPT);

    @GuardedBy("lock")
    private final List<UmemException> deferred = new ArrayList<>(KEPT);

    private volatile boolean hasDeferred;

    /** The address in the last error for which an operation was skipped, until someone asks. */
    private final AtomicLong skipped = new AtomicLong();

    Faults(Engine engine) {
        this.engine = engine;
        name = engine.settings().name();
        debug = engine.settings().debug();
    }

    /** Reports an error of the present operation. If this returns, the caller skips that operation. No lock is held. */
    public void report(UmemException error) {
        if (debug.onError() != OnError.THROW) {
            log(error);
            skipped.set(error.address());
            return;
        }
        UmemException named = named(error);
        remember(named);
        throw named;
    }

    /** Returns, once, that the last operation to be skipped was on {@code address}. */
    public boolean takeSkipped(long address) {
        return skipped.get() == address && skipped.compareAndSet(address, 0);
    }

    /** Reports an error that there is no caller to throw at. No lock is held. */
    public void log(UmemException error) {
        UmemException named = named(error);
        remember(named);
        UmemLog.error(String.valueOf(named.getMessage()), named);
    }

    public List<UmemException> recent() {
        Headroom.ensure();
        lock.lock();
        try {
            return List.copyOf(recent);
        } finally {
            lock.unlock();
        }
    }

    /** Holds an error that was found under a lock, for the next call of one of the two below. */
    @Override
    public void accept(UmemException error) {
        lock.lock();
        if (deferred.size() < KEPT) {
            deferred.add(error);
            hasDeferred = true;
        }
        lock.unlock();
    }

    void raiseDeferred() {
        if (hasDeferred) {
            List<UmemException> errors = takeDeferred();
            errors.stream().skip(1).forEach(this::log);
            errors.stream().limit(1).forEach(this::report);
        }
    }

    void logDeferred() {
        if (hasDeferred) {
            takeDeferred().forEach(this::log);
        }
    }

    private List<UmemException> takeDeferred() {
        lock.lock();
        try {
            List<UmemException> errors = List.copyOf(deferred);
            deferred.clear();
            hasDeferred = false;
            return errors;
        } finally {
            lock.unlock();
        }
    }

    /** Adds the name that the program gave this allocator, if any, after the error's kind and address. */
    private UmemException named(UmemException error) {
        if (name.isEmpty() || name.equals(Settings.GLOBAL)) {
            return error;
        }
        String message = String.valueOf(error.getMessage());
        String detail = "in " + Text.allocator(name) + ", " + message.substring(message.indexOf(": ") + 2);
        UmemException named = new UmemException(error.kind(), error.address(), detail);
        named.setStackTrace(error.getStackTrace());
        return named;
    }

    private void remember(UmemException error) {
        Headroom.ensure();
        lock.lock();
        if (recent.size() == KEPT) {
            recent.removeFirst();
        }
        recent.addLast(error);
        lock.unlock();
        engine.monitor().error(error);
        if (debug.verbose() || debug.onError() == OnError.ABORT) {
            System.err.println(Text.printableLines("umem: " + error.getMessage()));
        }
        if (debug.onError() == OnError.ABORT) {
            for (StackTraceElement frame : error.getStackTrace()) {
                System.err.println("\tat " + frame);
            }
            System.err.flush();
            Runtime.getRuntime().halt(ABORT_STATUS);
        }
    }
}
