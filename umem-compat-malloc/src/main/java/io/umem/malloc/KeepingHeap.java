package io.umem.malloc;

import static io.umem.Umem.NULL;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * {@code M_KEEP}, as a wrapper, so that it costs other families nothing. A freed block is only noted here, and reaches
 * the engine at the next allocation. The engine takes it for live meanwhile, so it neither purges nor fills it, and
 * catching its misuse falls to this class. Nothing is called under its monitor.
 */
final class KeepingHeap extends MallocHeap {
    /** Bounds the wait for other threads' frees, of which there may be no end. */
    private static final long LONGEST_WAIT_NANOS = 100_000_000;

    private record Kept(long bytes, boolean small) {}

    private final MallocHeap heap;

    @GuardedBy("this")
    private final SequencedMap<Long, Kept> kept = new LinkedHashMap<>();

    /** How many blocks are on their way to the engine, and how many have reached it. */
    private final AtomicInteger releasing = new AtomicInteger();

    private final AtomicLong released = new AtomicLong();

    private KeepingHeap(MallocHeap heap) {
        this.heap = heap;
    }

    /** Unlike a constructor, this lets its caller be verified without loading a second {@link MallocHeap}. */
    static MallocHeap over(MallocHeap heap) {
        return new KeepingHeap(heap);
    }

    @Override
    public long allocate(long size) {
        return afterRelease(() -> heap.allocate(size));
    }

    @Override
    public long allocateZeroed(long size) {
        return afterRelease(() -> heap.allocateZeroed(size));
    }

    @Override
    public long allocateAligned(long size, long alignment) {
        return afterRelease(() -> heap.allocateAligned(size, alignment));
    }

    @Override
    public long allocateWithRoom(long size, long room) {
        return afterRelease(() -> heap.allocateWithRoom(size, room));
    }

    @SuppressWarnings("ThreadPriorityCheck") // the other thread may need this very core
    long afterRelease(LongSupplier allocation) {
        release();
        long before = released.get();
        long address = allocation.getAsLong();
        if (address != NULL) {
            return address;
        }
        // What the reclaim callbacks freed to make room has only got as far as here, or another thread is passing it
        // on.
        release();
        for (long start = System.nanoTime(); releasing.get() > 0 && System.nanoTime() - start < LONGEST_WAIT_NANOS; ) {
            Thread.yield();
        }
        return released.get() != before ? allocation.getAsLong() : NULL;
    }

    /** Hands the kept blocks to the engine. */
    private void release() {
        Headroom.ensureForMany(); // An overflow inside the map would leave a block there to be freed again and again.
        for (Long address = takeOldest(); address != null; address = takeOldest()) {
            try {
                heap.free(address);
            } catch (UmemException e) {
                if (e.kind() == UmemException.Kind.REDZONE) {
                    heap.free(address); // Its owner has let it go, and so cannot repeat the free.
                }
                throw e;
            } finally {
                released.incrementAndGet();
                releasing.decrementAndGet();
            }
        }
    }

    private synchronized @Nullable Long takeOldest() {
        Long address = kept.isEmpty() ? null : kept.pollFirstEntry().getKey();
        releasing.addAndGet(address == null ? 0 : 1);
        return address;
    }

    private synchronized boolean isKept(long address) {
        return kept.containsKey(address);
    }

    private synchronized boolean keep(long address, Kept block) {
        Headroom.ensure();
        return kept.putIfAbsent(address, block) == null;
    }

    @Override
    public boolean resize(long address, long size) {
        if (usableSize(address) == 0) {
            return false;
        }
        release();
        return heap.resize(address, size);
    }

    @Override
    public long usableSize(long address) {
        if (isKept(address)) {
            reportKept(address);
            return 0;
        }
        return heap.usableSize(address);
    }

    @Override
    public void free(long address) {
        if (usableSize(address) != 0 && !keep(address, new Kept(heap.countedSize(address), heap.isSmall(address)))) {
            reportKept(address); // by another thread, this moment
        }
    }

    private void reportKept(long address) {
        report(new UmemException(
                UmemException.Kind.DOUBLE_FREE, address, "the block is free; M_KEEP keeps only its contents"));
    }

    synchronized long keptBytes() {
        return kept.values().stream().mapToLong(Kept::bytes).sum();
    }

    @Override
    public Usage usage() {
        Usage usage = heap.usage();
        return new Usage(withKeptAsFree(usage.small(), true), withKeptAsFree(usage.ordinary(), false));
    }

    private synchronized Part withKeptAsFree(Part part, boolean small) {
        long blocks = 0;
        long bytes = 0;
        for (Kept block : kept.values()) {
            if (block.small() == small) {
                blocks++;
                bytes += block.bytes();
            }
        }
        return part.withFreed(blocks, bytes);
    }

    @Override
    public long countedSize(long address) {
        return usableSize(address) == 0 ? 0 : heap.countedSize(address);
    }

    @Override
    public boolean isSmall(long address) {
        return usableSize(address) != 0 && heap.isSmall(address);
    }

    @Override
    public boolean configure(SmallBlocks rule) {
        return heap.configure(rule);
    }

    @Override
    public boolean hasAllocatedSmall() {
        return heap.hasAllocatedSmall();
    }

    @Override
    public void report(UmemException error) {
        heap.report(error);
    }

    @Override
    public long pageSize() {
        return heap.pageSize();
    }

    @Override
    public long maxSize() {
        return heap.maxSize();
    }
}
