package io.umem.slab.slabs;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.Purge;
import io.umem.slab.sync.Mutex;
import io.umem.vmem.internal.Segment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One family's blocks that are too large, or too strictly aligned, for a size class. */
@SuppressWarnings({"GuardedBy", "ReferenceEquality"}) // families are told apart by identity
public final class LargeBlocks {
    /** How many blocks may have room to grow into. Among huge pages that room is resident, so it has to be bounded. */
    private static final int MOST_WITH_ROOM = 128;

    /** How many tails are purged while the lock is held. */
    private static final int TAILS_AT_A_TIME = 16;

    /** Guards the list of blocks. A block that goes through a thread's cache stays on it, and so needs no lock. */
    private final Mutex lock = new Mutex();

    private final Heap heap;
    private final PageMap pageMap;
    private final String name;
    private final AtomicLong failures = new AtomicLong();

    @GuardedBy("lock")
    private @Nullable LargeBlock newest;

    /** A ring of the blocks that were last given room. */
    @GuardedBy("lock")
    private final @Nullable LargeBlock[] withRoom = new LargeBlock[MOST_WITH_ROOM];

    @GuardedBy("lock")
    private int oldestWithRoom;

    /** Whether a block has got a new size since the tails were last purged. */
    private volatile boolean mayHaveTails;

    /** The heap's count of refills at that time. */
    @GuardedBy("lock")
    private int refills;

    /** The allocations that were served by blocks that are gone. */
    @GuardedBy("lock")
    private long pastAllocations;

    /** A snapshot of the counters: the blocks that callers hold, their whole pages, and the size of every segment. */
    public record Sums(long blocks, long bytes, long segmentBytes, long allocations, long failures) {}

    public LargeBlocks(Heap heap, PageMap pageMap, String name) {
        this.heap = heap;
        this.pageMap = pageMap;
        this.name = name;
    }

    public String name() {
        return name;
    }

    /** Returns the bytes that a block of {@code size} holds. */
    public long rounded(long size) {
        return Heap.roundUp(size, heap.pageSize());
    }

    /** Returns the block of this family that starts at {@code address}, held or not. */
    public @Nullable LargeBlock at(long address) {
        return pageMap.find(address) instanceof LargeBlock block && block.family == this ? block : null;
    }

    /**
     * Makes a free block with {@code size} bytes committed, or returns null.
     *
     * @param room the addresses to set aside for it to grow into, or as many of them as are to be had
     */
    public @Nullable LargeBlock create(long size, long room, long alignment, boolean zeroed) {
        LargeBlock block = null;
        for (long extra = room - size; block == null && extra > 0; extra = extra < 4 * heap.quantum() ? 0 : extra / 4) {
            block = reserve(size + extra, alignment);
        }
        block = block != null ? block : reserve(size, alignment);
        if (block == null) {
            return null;
        }
        boolean ready = false;
        try {
            ready = zeroed
                    ? heap.contents().commitZeroed(block.segment, rounded(size))
                    : heap.contents().commitAligned(block.segment, rounded(size), alignment);
        } finally {
            finish(block, ready, size);
        }
        return ready ? block : null;
    }

    /** Gives a free block's segment back to the heap. It needs no Java heap. */
    public void destroy(LargeBlock block) {
        lock.lock();
        if (block.previous == null) {
            newest = block.next;
        } else {
            block.previous.next = block.next;
        }
        if (block.next != null) {
            block.next.previous = block.previous;
        }
        block.previous = null;
        block.next = null;
        pastAllocations += block.allocations;
        long capacity = block.capacity;
        block.capacity = 0;
        lock.unlock();
        pageMap.remove(block);
        heap.free(block.segment, 1, capacity);
    }

    /** Shrinks a held block and gives its tail back, or grows it where it is, and returns whether it could. */
    public boolean resize(LargeBlock block, long size) {
        Segment segment = block.segment;
        long needed = rounded(size);
        lock.lock();
        try {
            if (needed < block.heldBytes()) {
                if (!heap.resize(segment, needed)) {
                    return false;
                }
                block.capacity = needed;
            } else if (needed > block.capacity) {
                long extent = segment.size();
                if (needed > extent && !heap.resize(segment, needed)) {
                    return false;
                }
                if (!heap.commit(segment, block.first + block.capacity, block.first + needed)) {
                    var _ = heap.resize(segment, extent);
                    return false;
                }
                block.capacity = needed;
            }
            block.setSize(size);
            noteTail();
            return true;
        } finally {
            lock.unlock();
        }
    }

    /**
     * Moves the pages of a held block to a new and larger one, and returns that one's address; or 0, with nothing
     * changed, if there is no room for the difference or the backend cannot move pages.
     */
    public long remap(LargeBlock block, long size, long room) {
        long held = block.heldBytes();
        LargeBlock target = heap.isLazy() ? reserve(Math.max(size, room), 1) : null;
        if (target == null) {
            return 0;
        }
        boolean moved = false;
        long capacity = setCapacity(block, 0);
        try {
            moved = heap.commit(target.segment, target.first + held, target.first + size)
                    && heap.contents().move(block.segment, target.segment, held);
        } finally {
            finish(target, moved, size);
            setCapacity(block, moved ? 0 : capacity);
        }
        if (!moved) {
            return 0;
        }
        block.setSize(0);
        destroy(block);
        return target.handOut(size);
    }

    /** Gives back the addresses that blocks were to grow into, so that a trim can reach the pages there. */
    public void giveUpRoom() {
        lock.lock();
        try {
            for (LargeBlock block : withRoom) {
                giveUpRoom(block);
            }
        } finally {
            lock.unlock();
        }
    }

    /**
     * Gives back the <em>tails</em>: the pages between what a caller holds and the end of its segment, which a huge page or
     * an earlier block has left committed. This is only for the limit, and is part of a trim.
     */
    public void purgeTails() {
        List<LargeBlock> blocks = new ArrayList<>();
        lock.lock();
        try {
            if (mayHaveTails || refills != heap.refills()) {
                refills = heap.refills();
                mayHaveTails = false;
                for (LargeBlock block = newest; block != null; block = block.next) {
                    blocks.add(block);
                }
            }
        } finally {
            lock.unlock();
        }
        for (int from = 0; from < blocks.size(); from += TAILS_AT_A_TIME) {
            purgeTails(blocks.subList(from, Math.min(blocks.size(), from + TAILS_AT_A_TIME)));
        }
    }

    public void countFailure() {
        failures.incrementAndGet();
    }

    public Sums sums() {
        long blocks = 0;
        long bytes = 0;
        long segmentBytes = 0;
        lock.lock();
        long allocations = pastAllocations;
        for (LargeBlock block = newest; block != null; block = block.next) {
            long held = block.heldBytes();
            blocks += Long.signum(held);
            bytes += held;
            segmentBytes += block.segment.size();
            allocations += block.allocations;
        }
        lock.unlock();
        return new Sums(blocks, bytes, segmentBytes, allocations, failures.get());
    }

    /** Adds the invariants that do not hold to {@code problems}. */
    public void verify(List<String> problems) {
        lock.lock();
        try {
            for (LargeBlock block = newest; block != null; block = block.next) {
                if (at(block.first) != block) {
                    problems.add(name + " has a block that the page map does not lead to");
                } else if (!heap.isCommitted(block.segment, block.first, block.first + block.capacity)) {
                    problems.add(name + " has a block on pages that are not committed");
                }
            }
        } finally {
            lock.unlock();
        }
    }

    /** It reads first, so that threads that take blocks from their bins do not all write one word. */
    void noteTail() {
        if (!mayHaveTails) {
            mayHaveTails = true;
        }
    }

    /** Returns a block that has its segment and its entry in the page map, and no pages yet. */
    private @Nullable LargeBlock reserve(long size, long alignment) {
        Segment segment = heap.allocate(size, alignment);
        if (segment == null) {
            return null;
        }
        LargeBlock block = null;
        try {
            block = new LargeBlock(this, segment);
            pageMap.add(block);
            segment.setOwner(block);
            return block;
        } catch (Error e) {
            if (block != null) {
                pageMap.remove(block);
            }
            heap.free(segment, 0, 0);
            throw e;
        }
    }

    /** Lists a reserved block that has got its pages, or else gives it up. */
    private void finish(LargeBlock block, boolean ready, long size) {
        if (!ready) {
            pageMap.remove(block);
            heap.free(block.segment, 0, 0);
            return;
        }
        lock.lock();
        block.capacity = rounded(size);
        block.next = newest;
        if (newest != null) {
            newest.previous = block;
        }
        newest = block;
        try {
            if (hasRoom(block)) {
                LargeBlock oldest = withRoom[oldestWithRoom];
                withRoom[oldestWithRoom] = block;
                oldestWithRoom = (oldestWithRoom + 1) % MOST_WITH_ROOM;
                giveUpRoom(oldest);
            }
        } catch (OutOfMemoryError e) {
            // That block keeps its room until it is freed.
        } finally {
            lock.unlock();
        }
    }

    /** The lock keeps each block from growing into its tail, or from leaving it to another. */
    private void purgeTails(List<LargeBlock> blocks) {
        Purge purge = heap.trimmer().startPurge();
        lock.lock();
        try {
            try {
                for (LargeBlock block : blocks) {
                    if (block.capacity > 0) {
                        block.shedCapacity();
                        purge.add(block.segment, block.first + block.capacity, block.first + block.segment.size());
                    }
                }
            } finally {
                purge.finish();
            }
            if (purge.leftSome()) {
                noteTail();
            }
            for (LargeBlock block : blocks) {
                if (block.capacity > 0) {
                    heap.recount(block.segment);
                    giveUpRoom(block);
                }
            }
        } finally {
            lock.unlock();
        }
    }

    private void giveUpRoom(@Nullable LargeBlock block) {
        if (block != null && hasRoom(block)) {
            var _ = heap.resize(block.segment, block.capacity);
        }
    }

    /** A block that is gone, or whose pages are being moved, has no capacity. */
    private boolean hasRoom(LargeBlock block) {
        return block.capacity > 0 && block.segment.size() - block.capacity >= heap.quantum();
    }

    private long setCapacity(LargeBlock block, long capacity) {
        lock.lock();
        long before = block.capacity;
        block.capacity = capacity;
        lock.unlock();
        return before;
    }
}
