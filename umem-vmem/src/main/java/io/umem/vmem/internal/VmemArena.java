package io.umem.vmem.internal;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.vmem.Constraints;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The public arena: a segment map behind a lock, with quantum caches in front of it and a source behind it. */
final class VmemArena implements Vmem {
    final Object lock = new Object();

    @GuardedBy("lock")
    final SegmentMap map;

    private final String name;
    private final long quantum;
    private final Fit defaultFit;
    private final @Nullable Importer importer;
    private final QuantumCaches caches;
    private volatile boolean closed;

    VmemArena(String name, long quantum, Fit defaultFit, @Nullable Importer importer, QuantumCaches caches) {
        this.map = new SegmentMap(quantum);
        this.name = name;
        this.quantum = quantum;
        this.defaultFit = defaultFit;
        this.importer = importer;
        this.caches = caches;
    }

    @Override
    public long alloc(long size) {
        return alloc(size, Constraints.NONE, defaultFit);
    }

    @Override
    public long alloc(long size, Fit fit) {
        return alloc(size, Constraints.NONE, fit);
    }

    @Override
    public long alloc(long size, Constraints constraints) {
        return alloc(size, constraints, defaultFit);
    }

    @Override
    public long alloc(long size, Constraints constraints, Fit fit) {
        Objects.requireNonNull(fit, "fit");
        checkOpen();
        long rounded = checkRequest(size, constraints);
        if (rounded == Ranges.NONE) {
            return FAILED;
        }
        long address = isCached(rounded, constraints, fit) ? caches.current().take(rounded) : FAILED;
        return address != FAILED ? address : allocSlow(rounded, constraints, fit);
    }

    /** Returns the rounded size, or NONE if that overflows. */
    private long checkRequest(long size, Constraints constraints) {
        if (size <= 0) {
            throw new IllegalArgumentException(this + ": a size must be above 0: " + size);
        }
        long rounded = Ranges.roundUp(size, quantum);
        long phase = constraints.phase();
        long boundary = constraints.boundary();
        if ((phase & (quantum - 1)) != 0) {
            throw new IllegalArgumentException(
                    this + ": the phase must be a multiple of the quantum, " + quantum + ": " + phase);
        }
        if (boundary != 0 && rounded > boundary - (phase & (boundary - 1))) {
            throw new IllegalArgumentException(
                    this + ": a size of " + rounded + " at phase " + phase + " must cross a boundary of " + boundary);
        }
        return rounded;
    }

    private boolean isCached(long size, Constraints constraints, Fit fit) {
        return caches.serves(size)
                && fit == Fit.INSTANT
                && constraints.alignment() <= quantum
                && constraints.boundary() == 0
                && !Ranges.isLimit(constraints.min(), constraints.max());
    }

    private long allocSlow(long size, Constraints constraints, Fit fit) {
        long address = allocLocally(size, constraints, fit);
        if (address != FAILED || importer == null) {
            return address;
        }
        long needed = importer.sizeFor(size, constraints);
        if (needed == Ranges.NONE) {
            return FAILED;
        }
        if (importer.preferredSize() > needed) {
            address = importAndAlloc(importer, importer.preferredSize(), size, constraints, fit);
        }
        if (address == FAILED) {
            address = importAndAlloc(importer, needed, size, constraints, fit);
        }
        // Another thread may have freed something meanwhile, or imported the last of the source.
        return address != FAILED ? address : allocLocally(size, constraints, fit);
    }

    private long allocLocally(long size, Constraints constraints, Fit fit) {
        synchronized (lock) {
            long address = carve(size, constraints, fit);
            return (address == FAILED && caches.drain(map)) ? carve(size, constraints, fit) : address;
        }
    }

    @GuardedBy("lock")
    private long carve(long size, Constraints c, Fit fit) {
        if (isCached(size, c, fit)) {
            return caches.current().refillAndTake(map, size);
        }
        Segment segment = map.alloc(size, c.alignment(), c.phase(), c.boundary(), c.min(), c.max(), fit);
        if (segment == null) {
            return FAILED;
        }
        Loan.hold(segment.span);
        return segment.start;
    }

    private long importAndAlloc(Importer from, long spanSize, long size, Constraints constraints, Fit fit) {
        long base = from.acquire(spanSize, constraints);
        if (base == FAILED) {
            return FAILED;
        }
        Span span = null;
        long address = FAILED;
        try {
            synchronized (lock) {
                span = addImported(base, spanSize);
                address = carve(size, constraints, fit);
            }
            releaseIfIdle(span); // the request failed, or found a better place that was freed meanwhile
            return address;
        } catch (Throwable e) { // A source in another language may throw a checked exception.
            try {
                if (span == null) {
                    from.release(base, spanSize);
                } else if (address == FAILED) {
                    releaseIfIdle(span);
                } else {
                    free(address, size); // The caller will never hear of it.
                }
            } catch (Throwable second) {
                if (!second.equals(e)) {
                    e.addSuppressed(second);
                }
            }
            throw e;
        }
    }

    @GuardedBy("lock")
    private Span addImported(long base, long size) {
        try {
            return map.addSpan(base, size, new Loan());
        } catch (IllegalArgumentException e) {
            throw new IllegalStateException(this + " got a bad span from its source: " + e.getMessage(), e);
        }
    }

    @Override
    public void free(long address, long size) {
        long rounded = size > 0 ? Ranges.roundUp(size, quantum) : Ranges.NONE;
        Span span = caches.serves(rounded) ? caches.put(address, rounded) : null;
        if (span == null) {
            span = freeSlow(address, size, rounded);
        }
        if (Loan.drop(span)) {
            releaseIfIdle(span);
        }
    }

    private Span freeSlow(long address, long size, long rounded) {
        synchronized (lock) {
            Segment segment = map.find(address);
            if (segment == null || segment.size != rounded) {
                throw badFree(address, size, segment != null ? segment : map.containing(address));
            }
            Span span = segment.span;
            if (!(segment.owner instanceof CacheStripe stripe)) {
                map.free(segment);
            } else if (!stripe.overflow(map, segment)) {
                throw doubleFree(address);
            }
            return span;
        }
    }

    private UmemException badFree(long address, long size, @Nullable Segment around) {
        if (around == null) {
            return new UmemException(Kind.BAD_ADDRESS, address, "in no span of " + this);
        }
        if (around.free || (around.owner instanceof CacheStripe stripe && stripe.isResting(around))) {
            return doubleFree(address);
        }
        return around.start == address
                ? new UmemException(Kind.BAD_SIZE, address, "size " + size + ", but " + this + " gave " + around.size)
                : new UmemException(Kind.BAD_BASE, address, "inside the " + around + " of " + this);
    }

    private UmemException doubleFree(long address) {
        return new UmemException(Kind.DOUBLE_FREE, address, "already free in " + this);
    }

    /** If a caller holds part of the span by now, it stays: the last of those frees comes here again. */
    private void releaseIfIdle(Span span) {
        Loan loan = (Loan) Objects.requireNonNull(span.attachment());
        synchronized (lock) {
            if (loan.isDue() && !span.isFree()) {
                caches.drain(map);
            }
            if (loan.repaid || !span.isFree()) {
                return;
            }
            map.removeSpan(span);
            loan.repaid = true;
        }
        Objects.requireNonNull(importer).release(span.base(), span.size());
    }

    @Override
    public void add(long base, long size) {
        checkOpen();
        synchronized (lock) {
            map.addSpan(base, size, null);
        }
    }

    @Override
    public boolean contains(long address) {
        synchronized (lock) {
            Span span = map.spanAtOrBelow(address);
            return span != null && address < span.end();
        }
    }

    @Override
    public List<Extent> walk() {
        List<Extent> extents = new ArrayList<>();
        synchronized (lock) {
            caches.drain(map);
            for (Span span : map.spans()) {
                for (Segment s = span.first; s != null; s = s.next) {
                    extents.add(new Extent(s.start, s.size, !s.free));
                }
            }
        }
        return Collections.unmodifiableList(extents);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long quantum() {
        return quantum;
    }

    @Override
    public long totalSize() {
        synchronized (lock) {
            return map.totalSize();
        }
    }

    @Override
    public long allocatedSize() {
        synchronized (lock) {
            return map.allocatedSize() - caches.restingSize();
        }
    }

    @Override
    public long freeSize() {
        synchronized (lock) {
            return totalSize() - allocatedSize();
        }
    }

    /** There is nothing to give back: an imported span in which callers hold nothing has gone already. */
    @Override
    public void close() {
        closed = true;
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException(this + " is closed");
        }
    }

    @Override
    public String toString() {
        return "arena \"" + name + "\"";
    }
}
