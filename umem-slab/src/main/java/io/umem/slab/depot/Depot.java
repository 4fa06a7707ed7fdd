package io.umem.slab.depot;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.sync.Mutex;
import java.util.Arrays;
import java.util.function.Consumer;

/** A stack of one cache's free blocks, under a lock beneath which nothing else is called. */
@SuppressWarnings("GuardedBy") // see Mutex
public final class Depot {
    private static final int MAGAZINE_BYTES = 128 << 10;
    private static final int MAX_MAGAZINE = 256;
    private static final int MAX_GROWTH = 4;

    /** The most blocks in any magazine. */
    public static final int LARGEST_MAGAZINE = MAX_GROWTH * MAX_MAGAZINE;

    /** Bounds a depot at what a producer and a consumer are likely to have between them. */
    private static final int MAX_BYTES = 4 << 20;

    private static final int MAX_BLOCKS = 2048;
    private static final int MAX_CONSTRUCTED = 1 << 20;
    private static final long[] NO_BLOCKS = {};

    private final Mutex lock = new Mutex();
    private final int largestMagazine;
    private final int maxContention;

    /** Beyond this, blocks go back to their slabs, where they cost a bit each and can serve other caches. */
    private final int capacity;

    private volatile int magazineSize;

    @GuardedBy("lock")
    private long[] blocks = NO_BLOCKS;

    @GuardedBy("lock")
    private int count;

    @GuardedBy("lock")
    private int lowWater;

    @GuardedBy("lock")
    private int condemned;

    /** The condemned blocks that have been taken and may yet come back, for which the array keeps room. */
    @GuardedBy("lock")
    private int away;

    @GuardedBy("lock")
    private int contention;

    @GuardedBy("lock")
    private boolean closed;

    /**
     * Makes an empty depot.
     *
     * @param ofObjects whether it serves an object cache, whose free buffers keep their contents until a reap
     */
    public Depot(long blockSize, boolean ofObjects, int maxContention) {
        this.maxContention = maxContention;
        int first = Math.clamp(MAGAZINE_BYTES / blockSize, 2, MAX_MAGAZINE);
        magazineSize = first;
        largestMagazine = MAX_GROWTH * first;
        capacity = ofObjects ? MAX_CONSTRUCTED : (int) Math.min(MAX_BYTES / blockSize, MAX_BLOCKS);
    }

    /** Returns how many blocks a bin should trade at a time. */
    public int magazineSize() {
        return magazineSize;
    }

    /** Moves up to {@code wanted} blocks to {@code out[at]} on, and returns how many. */
    public int take(long[] out, int at, int wanted) {
        lockForTrade();
        int n = remove(Math.min(wanted, count));
        System.arraycopy(blocks, count, out, at, n);
        lock.unlock();
        return n;
    }

    /** Returns a block, or 0. */
    public long takeOne() {
        lockForTrade();
        long block = count == 0 ? 0 : blocks[count - 1];
        remove(Math.min(1, count));
        lock.unlock();
        return block;
    }

    /** Accepts all of {@code n} blocks or none. */
    public boolean put(long[] magazine, int from, int n) {
        lockForTrade();
        boolean accepted = hasRoom(n);
        if (accepted) {
            System.arraycopy(magazine, from, blocks, count, n);
            count += n;
        }
        lock.unlock();
        return accepted;
    }

    public boolean putOne(long block) {
        lockForTrade();
        boolean accepted = hasRoom(1);
        if (accepted) {
            blocks[count++] = block;
        }
        lock.unlock();
        return accepted;
    }

    /** Accepts blocks that have nowhere else to go, full or not. If it throws, it has accepted none. */
    public void adopt(long[] orphans, int n, boolean condemn) {
        lock.lock();
        try {
            reserve(n);
            System.arraycopy(orphans, 0, blocks, count, n);
            count += n;
            condemned += condemn ? n : 0;
        } finally {
            lock.unlock();
        }
    }

    /** Returns whether {@code block} is what the depot was given last. */
    public boolean isOnTop(long block) {
        return isAmongTheLast(1, block);
    }

    /** Returns whether {@code block} is among the last few thousand that the depot was given. */
    public boolean isNearTop(long block) {
        return isAmongTheLast(MAX_BLOCKS, block);
    }

    /** Condemns every block, or those that were not needed since the last call, and starts a new interval. */
    public void condemn(boolean all) {
        lock.lock();
        condemned = all ? count : Math.min(count, condemned + lowWater);
        lowWater = count - condemned;
        contention = 0;
        shrink();
        lock.unlock();
    }

    /** Moves condemned blocks to {@code out}, as many as fit, and returns how many. {@link #settle} must follow. */
    public int takeCondemned(long[] out) {
        lock.lock();
        int n = Math.min(condemned, out.length);
        condemned -= n;
        away += n;
        remove(n);
        System.arraycopy(blocks, count, out, 0, n);
        lock.unlock();
        return n;
    }

    /** Takes back, still condemned, the first {@code back} of {@code n} blocks that were taken. It needs no Java heap. */
    public void settle(long[] taken, int n, int back) {
        lock.lock();
        away -= n;
        System.arraycopy(taken, 0, blocks, count, back);
        count += back;
        condemned += back;
        lock.unlock();
    }

    /** Refuses blocks from now on, but for those that it is made to {@link #adopt}. */
    public void close() {
        lock.lock();
        closed = true;
        lock.unlock();
    }

    public int count() {
        lock.lock();
        int n = count;
        lock.unlock();
        return n;
    }

    /** Runs {@code reader} on a copy of the blocks, while none can enter or leave. */
    public void inspect(Consumer<long[]> reader) {
        lock.lock();
        try {
            reader.accept(Arrays.copyOf(blocks, count));
        } finally {
            lock.unlock();
        }
    }

    private boolean isAmongTheLast(int n, long block) {
        lock.lock();
        boolean found = false;
        for (int i = Math.max(0, count - n); i < count; i++) {
            found |= blocks[i] == block;
        }
        lock.unlock();
        return found;
    }

    private int remove(int n) {
        count -= n;
        lowWater = Math.min(lowWater, count);
        condemned = Math.min(condemned, count);
        return n;
    }

    /** Lets go of an array that a past peak left. */
    private void shrink() {
        int needed = count + away;
        try {
            if (needed <= blocks.length / 4) {
                blocks = needed == 0 ? NO_BLOCKS : Arrays.copyOf(blocks, 2 * needed);
            }
        } catch (OutOfMemoryError e) {
            // The old one will do.
        }
    }

    private boolean hasRoom(int n) {
        if (closed || n > capacity - count) {
            return false;
        }
        try {
            reserve(n);
            return true;
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    private void reserve(int n) {
        if (n > blocks.length - count - away) {
            blocks = Arrays.copyOf(blocks, Math.max(count + away + n, Math.max(16, 2 * blocks.length)));
        }
    }

    /** Past {@code max_contention} waits in an interval, magazines double, which halves the trips here. */
    private void lockForTrade() {
        if (lock.lock() && ++contention > maxContention) {
            contention = 0;
            magazineSize = Math.min(2 * magazineSize, largestMagazine);
        }
    }
}
