package io.umem.slab.debug;

import static java.util.Objects.requireNonNull;

import io.umem.AllocFlag;
import io.umem.UmemException;
import io.umem.slab.engine.Engine;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Where the calls of every family meet. It makes allocations fail, and deals with those that do. */
final class Debugger {
    /** Null if no mode needs a record of each block. */
    final @Nullable Tracker tracker;

    final Logs logs;
    final Engine engine;

    /** How often the constructor of each open cache has failed under guards. */
    final Map<DebugCache, Long> refusals = new ConcurrentHashMap<>();

    private final long mtbf;
    private final boolean checkNull;
    private final AtomicLong attempts = new AtomicLong();

    /** The threads inside a NOFAIL allocation, which would fail with any allocation that its constructor makes. */
    private final Set<Long> insisting = ConcurrentHashMap.newKeySet();

    Debugger(Engine engine, @Nullable Tracker tracker, Logs logs) {
        this.engine = engine;
        this.tracker = tracker;
        this.logs = logs;
        mtbf = engine.settings().debug().mtbf();
        checkNull = engine.settings().debug().checkNull();
    }

    /** Allocates a block, given a size above 0 and a valid alignment. */
    long allocate(Family family, long size, long alignment, boolean zeroed, AllocFlag flag) {
        if (requireNonNull(flag, "flag") == AllocFlag.NOFAIL) {
            long address = attemptSpared(family, size, alignment, zeroed);
            return address != 0
                    ? address
                    : engine.noFail().insist(size, () -> attemptSpared(family, size, alignment, zeroed));
        }
        boolean injected = isDueToFail();
        long address = injected ? 0 : obtain(family, size, alignment, zeroed);
        return address != 0 ? address : refuse(family, size, alignment, injected);
    }

    /** Like {@link #allocate}, but it gives {@code room} bytes if it can. */
    long allocateWithRoom(Family family, long size, long room) {
        boolean injected = isDueToFail();
        long address = injected ? 0 : obtain(family, room, 1, false);
        address = address != 0 || injected ? address : obtain(family, size, 1, false);
        return address != 0 ? address : refuse(family, size, 1, injected);
    }

    /** See {@link Tracker#free}. */
    void free(Family family, long address, long size, long alignment, boolean lastChance) {
        if (tracker != null) {
            tracker.free(family, address, size, alignment, lastChance);
        } else {
            family.release(address, size, alignment);
        }
    }

    boolean injectsFailures() {
        return mtbf > 0;
    }

    private boolean isDueToFail() {
        return mtbf > 0
                && !engine.isClosed()
                && !insisting.contains(Thread.currentThread().threadId())
                && attempts.incrementAndGet() % mtbf == 0;
    }

    private long attemptSpared(Family family, long size, long alignment, boolean zeroed) {
        if (mtbf == 0) {
            return attempt(family, size, alignment, zeroed);
        }
        Long self = Thread.currentThread().threadId();
        boolean outermost = insisting.add(self);
        try {
            return attempt(family, size, alignment, zeroed);
        } finally {
            if (outermost) {
                insisting.remove(self);
            }
        }
    }

    private long attempt(Family family, long size, long alignment, boolean zeroed) {
        long address = obtain(family, size, alignment, zeroed);
        if (address == 0) {
            logs.failed(family.nameOf(size, alignment), size);
        }
        return address;
    }

    private long obtain(Family family, long size, long alignment, boolean zeroed) {
        return tracker != null
                ? tracker.allocate(family, size, alignment, zeroed)
                : family.obtain(size, alignment, zeroed);
    }

    private long refuse(Family family, long size, long alignment, boolean injected) {
        String cache = family.nameOf(size, alignment);
        logs.failed(cache, size);
        if (checkNull) {
            String detail = "an allocation of " + size + " bytes from " + cache
                    + (injected ? " was failed by mtbf" : " failed");
            engine.faults().report(new UmemException(UmemException.Kind.ALLOCATION_FAILED, 0, detail));
        }
        return 0;
    }
}
