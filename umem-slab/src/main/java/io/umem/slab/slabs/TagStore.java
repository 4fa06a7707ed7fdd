package io.umem.slab.slabs;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.internal.NativeMemory;
import io.umem.slab.heap.Heap;
import io.umem.vmem.Fit;
import io.umem.vmem.internal.Segment;
import io.umem.vmem.internal.SegmentMap;
import io.umem.vmem.internal.Span;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/**
 * Memory for tags: a byte for each block, which is set while a caller holds it.
 *
 * <p>Bytes, unlike bits, can be written by many threads with no atomic. They would be too many for the Java heap, and
 * within reach of a stray write in ours, so they live in chunks from the JDK's arenas, which count against the limit.
 */
public final class TagStore {
    private static final long QUANTUM = 64;
    private static final long MIN_CHUNK = 8 << 10;
    private static final long MAX_CHUNK = 1 << 20;

    private final Heap heap;

    @GuardedBy("this")
    private final SegmentMap chunks = new SegmentMap(QUANTUM);

    @GuardedBy("this")
    private boolean closed;

    public TagStore(Heap heap) {
        this.heap = heap;
    }

    public static boolean isHeld(long tag) {
        return NativeMemory.ALL.get(ValueLayout.JAVA_BYTE, tag) != 0;
    }

    public static void setHeld(long tag, boolean held) {
        NativeMemory.ALL.set(ValueLayout.JAVA_BYTE, tag, held ? (byte) 1 : 0);
    }

    /** Frees the chunks that no slab uses. */
    public synchronized void trim() {
        for (Span chunk : chunks.spans()) {
            if (chunk.isFree() && chunk.attachment() instanceof Arena arena) {
                chunks.removeSpan(chunk);
                heap.refund(chunk.size());
                arena.close();
            }
        }
    }

    /** From now on, a chunk is freed as soon as no slab uses it. */
    public synchronized void close() {
        closed = true;
        trim();
    }

    /** Returns {@code count} clear tags, or null if there is no memory. */
    synchronized @Nullable Segment allocate(long count) {
        long size = Heap.roundUp(count, QUANTUM);
        Segment tags = chunks.alloc(size, Fit.INSTANT);
        if (tags == null) {
            long step = Heap.roundUp(Math.clamp(chunks.totalSize() / 2, MIN_CHUNK, MAX_CHUNK), QUANTUM);
            if ((step > size && addChunk(step)) || addChunk(size)) {
                tags = chunks.alloc(size, Fit.INSTANT);
            }
        }
        if (tags != null) {
            NativeMemory.zero(tags.start(), size);
        }
        return tags;
    }

    synchronized void free(Segment tags) {
        Span chunk = tags.span();
        chunks.free(tags);
        if (closed && chunk.isFree()) {
            trim();
        }
    }

    @GuardedBy("this")
    @SuppressWarnings("MustBeClosedChecker") // trim() closes it
    private boolean addChunk(long size) {
        Arena arena = Arena.ofShared();
        if (!heap.charge(size)) {
            return false;
        }
        try {
            chunks.addSpan(arena.allocate(size, QUANTUM).address(), size, arena);
            return true;
        } catch (OutOfMemoryError e) {
            heap.refund(size);
            arena.close();
            return false;
        }
    }
}
