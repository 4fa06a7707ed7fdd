package io.umem.slab.thread;

import io.umem.slab.heap.Heap;
import io.umem.slab.sync.Mutex;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The bytes of capacity that thread caches may have. Each has a share of its own. Unless {@code perthread_cache} was
 * set, it may go beyond that from a pool, whose size follows the heap's. All of it stays within an eighth of the limit,
 * so that idle threads cannot starve a busy one.
 *
 * <p>The start of the pool is there for the asking. The rest has to be <em>earned</em>, a few bytes for each miss since
 * the last reap, so that memory goes only to a thread that would otherwise lose a noticeable part of its time.
 */
final class Budget {
    private static final int PART_OF_THE_LIMIT = 8;
    private static final long MIN_POOL = 8 << 20;
    private static final long MAX_POOL = 256 << 20;

    /** The share of a stripe, to which {@code perthread_cache} does not apply. */
    private static final long STRIPE_SHARE = 1 << 20;

    /** Areas lie on the Java heap. All the threads' bins may have a word for this many bytes of it. */
    private static final int JAVA_BYTES_A_WORD = 384;

    private static final int FEWEST_WORDS = 1024;

    /** A thread that is refused its own share this often has lost about a tenth of a second for it. */
    private static final int REFUSALS_OF_A_SHARE = 1 << 20;

    private final long words = Runtime.getRuntime().maxMemory() / JAVA_BYTES_A_WORD;

    /** How many areas are well above the fewest words. The rest, such as those of idle threads, lower no one's part. */
    private final AtomicInteger largeAreas = new AtomicInteger();

    private final Mutex lock = new Mutex();
    private final Heap heap;
    private final long perThread;
    private final boolean perThreadIsMaximum;
    private final long total;

    // Written under the lock, and read with none to refuse quickly. A grant looks again under the lock.
    private long granted;
    private long fromPool;

    /** Whether other threads have so much that a busy one cannot get its share. */
    volatile boolean crowded;

    /** What one thread cache has been granted. It is guarded by that cache's lock. */
    final class Account {
        final long share;
        private final boolean mayUsePool;
        private long bytes;
        private long earned;
        private int refusalsOfItsShare;
        private boolean hasLargeArea;

        private Account(long share, boolean mayUsePool) {
            this.share = share;
            this.mayUsePool = mayUsePool;
        }

        long bytes() {
            return bytes;
        }

        /** Returns the most bytes for one bin. Where the share is a maximum, no one bin may take it all. */
        long mostForOneBin() {
            return mayUsePool ? MAX_POOL : share / 4;
        }

        /** Returns the most words for its bins: an equal part of what the Java heap can spare. */
        int mostWords() {
            return Math.clamp(words / (largeAreas.get() + (hasLargeArea ? 0 : 1)), FEWEST_WORDS, Area.MAX_BIN_WORDS);
        }

        /** Hears how many words its area now has for bins. */
        void noteRoom(int room) {
            if (hasLargeArea != (room > 2 * FEWEST_WORDS)) {
                hasLargeArea = !hasLargeArea;
                largeAreas.addAndGet(hasLargeArea ? 1 : -1);
            }
        }

        void earn(long amount) {
            earned += amount;
        }

        void startInterval() {
            earned = 0;
            refusalsOfItsShare = 0;
        }

        /** Grants room for up to {@code wanted} more blocks, and returns how many. */
        int grant(int wanted, long blockSize) {
            if (available() < blockSize) {
                if (bytes + blockSize <= share && ++refusalsOfItsShare % REFUSALS_OF_A_SHARE == 0) {
                    crowded = true;
                }
                return 0;
            }
            lock.lock();
            int blocks = Math.clamp(available() / blockSize, 0, wanted);
            change(blocks * blockSize);
            lock.unlock();
            return blocks;
        }

        void giveBack(long amount) {
            lock.lock();
            change(-amount);
            lock.unlock();
        }

        private long available() {
            long left = Math.min(MAX_POOL, MIN_POOL + heap.committedBytes() / 4 * 3) - fromPool;
            long unspent = earned - Math.max(0, bytes - share);
            long pool = mayUsePool ? Math.max(MIN_POOL - fromPool, Math.min(left, unspent)) : 0;
            return Math.min(total - granted, Math.max(0, share - bytes) + Math.max(0, pool));
        }

        private void change(long amount) {
            fromPool += Math.max(0, bytes + amount - share) - Math.max(0, bytes - share);
            granted += amount;
            bytes += amount;
        }
    }

    Budget(Heap heap, long perThread, boolean perThreadIsMaximum) {
        this.heap = heap;
        this.perThreadIsMaximum = perThreadIsMaximum;
        total = heap.limit() / PART_OF_THE_LIMIT;
        this.perThread = Math.min(perThread, total);
    }

    Account open(boolean forStripe) {
        return forStripe ? new Account(STRIPE_SHARE, true) : new Account(perThread, !perThreadIsMaximum);
    }

    boolean allowsThreadCaches() {
        return perThread > 0;
    }

    boolean isSound() {
        lock.lock();
        boolean sound = fromPool >= 0 && fromPool <= Math.min(granted, MAX_POOL) && granted <= total;
        lock.unlock();
        return sound;
    }
}
