package io.umem.slab.heap;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.NativeMemory;
import io.umem.slab.sync.Mutex;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Native memory for those of our records that are too many or too hot for the Java heap. It lies apart from the heap
 * that is handed out, beyond the reach of a stray write. Its chunks come from the JDK's shared arenas, which unlike
 * automatic ones do not count against the application's limit on direct memory.
 */
@SuppressWarnings("GuardedBy") // see Mutex
public final class RecordMemory {
    private static final long QUANTUM = 64;
    private static final long MIN_CHUNK = 8 << 10;
    private static final long MAX_CHUNK = 1 << 20;

    /** A handle to a thread's bins has this many bits for their address. */
    public static final int ADDRESS_BITS = 48;

    private final Mutex lock = new Mutex();

    @GuardedBy("lock")
    private final SegmentMap chunks = new SegmentMap(QUANTUM);

    private final @Nullable Heap account;

    @GuardedBy("lock")
    private boolean closed;

    /** Once this is unreachable, the JDK frees the chunks that were left to it. */
    @GuardedBy("lock")
    private @Nullable Arena lifetime;

    /** How many chunks that is so far, in case a full Java heap interrupts the work. */
    @GuardedBy("lock")
    private int leftToCollector;

    /** Makes a store whose chunks count against the limit of {@code account}, if there is one. */
    public RecordMemory(@Nullable Heap account) {
        this.account = account;
    }

    /** Returns {@code size} bytes that all hold {@code value}, or null if there is no memory. */
    public @Nullable Segment allocate(long size, byte value) {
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
                NativeMemory.fill(records.start(), rounded, value);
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
                drop(chunk);
            }
        } catch (OutOfMemoryError e) {
            // Only the JDK's closing of the chunk can throw this, and the caller's own work must go on.
        } finally {
            lock.unlock();
        }
    }

    /** Frees the chunks that are not in use, each of which costs a JVM handshake. */
    public void trim() {
        lock.lock();
        try {
            for (Span chunk : chunks.spans()) {
                if (chunk.isFree() && lifetime == null) {
                    drop(chunk);
                }
            }
        } finally {
            lock.unlock();
        }
    }

    /** From now on, a chunk is freed as soon as it is not in use. */
    public void close() {
        lock.lock();
        closed = true;
        lock.unlock();
        trim();
    }

    /** Frees the chunks that are not in use, and leaves the others to be freed once this object is unreachable. */
    public void closeByCollector() {
        trim();
        lock.lock();
        try {
            List<Span> remaining = chunks.spans();
            for (Span chunk : remaining.subList(leftToCollector, remaining.size())) {
                lifetime = lifetime != null ? lifetime : Arena.ofAuto();
                NativeMemory.onClose(lifetime, closerOf(arenaOf(chunk)));
                leftToCollector++;
            }
        } finally {
            lock.unlock();
        }
    }

    /** The action is made of the JDK's classes alone. One of ours would keep our class loader, and so this, alive. */
    @SuppressWarnings("unchecked")
    private static Consumer<MemorySegment> closerOf(Arena arena) {
        try {
            var close = MethodHandles.publicLookup()
                    .findVirtual(Arena.class, "close", MethodType.methodType(void.class))
                    .bindTo(arena);
            return MethodHandleProxies.asInterfaceInstance(
                    Consumer.class, MethodHandles.dropArguments(close, 0, Object.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("an arena has no close()", e);
        }
    }

    @SuppressWarnings("MustBeClosedChecker") // drop closes it
    private boolean addChunk(long size) {
        Arena arena = Arena.ofShared();
        if (account != null && !account.charge(size)) {
            return false;
        }
        try {
            long address = arena.allocate(size, QUANTUM).address();
            if ((address + size) >>> ADDRESS_BITS == 0) {
                chunks.addSpan(address, size, arena);
                return true;
            }
        } catch (OutOfMemoryError e) {
            // It is a shortage like any other.
        }
        refund(size);
        arena.close();
        return false;
    }

    private void drop(Span chunk) {
        chunks.removeSpan(chunk);
        refund(chunk.size());
        arenaOf(chunk).close();
    }

    private void refund(long size) {
        if (account != null) {
            var _ = account.charge(-size);
        }
    }

    private static Arena arenaOf(Span chunk) {
        return (Arena) Objects.requireNonNull(chunk.attachment());
    }
}
