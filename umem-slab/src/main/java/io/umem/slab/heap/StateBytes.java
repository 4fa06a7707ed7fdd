package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.NativeMemory;
import io.umem.slab.sync.Mutex;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.Arena;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Native memory for the state bytes of exact caches, which are too many for the Java heap. It counts against the limit,
 * but lies apart from the heap that is handed out, beyond the reach of a stray write. Its chunks come from the JDK's
 * shared arenas, which unlike automatic ones do not count against the application's limit on direct memory.
 */
@SuppressWarnings("GuardedBy") // see Mutex
public final class StateBytes {
    private static final long QUANTUM = 64;
    private static final long MIN_CHUNK = 8 << 10;
    private static final long MAX_CHUNK = 1 << 20;

    private final Mutex lock = new Mutex();

    @GuardedBy("lock")
    private final SegmentMap chunks = new SegmentMap(QUANTUM);

    private final Heap account;

    @GuardedBy("lock")
    private boolean closed;

    public StateBytes(Heap account) {
        this.account = account;
    }

    /** Returns {@code size} bytes of zeros, or null if there is no memory. */
    public @Nullable Segment allocate(long size) {
        long rounded = Heap.roundUp(size, QUANTUM);
        lock.lock();
        try {
            Segment records = chunks.alloc(rounded, Fit.INSTANT);
            if (records == null) {
                long step = Heap.roundUp(Math.clamp(chunks.totalSize() / 2, MIN_CHUNK, MAX_CHUNK), QUANTUM);
                if ((step > rounded && addChunk(step)) || addChunk(rounded)) {
                    records = chunks.alloc(rounded, Fit.INSTANT);
                }
            }
            if (records != null) {
                NativeMemory.zero(records.start(), rounded);
            }
            return records;
        } finally {
            lock.unlock();
        }
    }

    public void free(Segment records) {
        lock.lock();
        try {
            Span chunk = records.span();
            chunks.free(records);
            if (closed && chunk.isFree()) {
                chunks.removeSpan(chunk);
                release(chunk);
            }
        } catch (OutOfMemoryError e) {
            // Only the JDK's closing of the chunk can throw this, and the caller's own work must go on.
        } finally {
            lock.unlock();
        }
    }

    /** Frees the chunks that are not in use. Each costs a JVM handshake, during which the lock is free. */
    public void trim() {
        for (Span chunk = removeFreeChunk(); chunk != null; chunk = removeFreeChunk()) {
            release(chunk);
        }
    }

    /** From now on, a chunk is freed as soon as it is not in use. */
    public void close() {
        lock.lock();
        closed = true;
        lock.unlock();
        trim();
    }

    @SuppressWarnings("MustBeClosedChecker") // release closes it
    private boolean addChunk(long size) {
        Arena arena = Arena.ofShared();
        if (!account.charge(size)) {
            return false;
        }
        try {
            chunks.addSpan(arena.allocate(size, QUANTUM).address(), size, arena);
            return true;
        } catch (OutOfMemoryError e) {
            // It is a shortage like any other.
        }
        var _ = account.charge(-size);
        arena.close();
        return false;
    }

    private @Nullable Span removeFreeChunk() {
        lock.lock();
        try {
            for (Span chunk : chunks.spans()) {
                if (chunk.isFree()) {
                    chunks.removeSpan(chunk);
                    return chunk;
                }
            }
            return null;
        } finally {
            lock.unlock();
        }
    }

    private void release(Span chunk) {
        var _ = account.charge(-chunk.size());
        arenaOf(chunk).close();
    }

    private static Arena arenaOf(Span chunk) {
        return (Arena) Objects.requireNonNull(chunk.attachment());
    }
}
