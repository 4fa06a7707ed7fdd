package io.umem.slab.thread;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.magazine.Stripes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One allocator's thread caches. Nothing is stored on the threads, so none of them can pin our class loader; and since
 * Java tells no one when a thread ends, the dead are found by asking. The methods that pause caches must not overlap.
 */
@SuppressWarnings("ReferenceEquality") // arrays and caches are told apart by identity
public final class ThreadCaches {
    /** How many caches a new thread looks at for a dead one to adopt. */
    private static final int ADOPTION_TRIES = 16;

    /** Read and written with no lock: a slot is only a hint, which the array's owner word confirms. */
    private final long[][] table = new long[Bins.TABLE_SIZE][];

    /** Chains of caches by slot. They are read with no lock, and a search that fails is repeated with it. */
    private final @Nullable ThreadCache[] chains = new ThreadCache[Bins.TABLE_SIZE];

    private final Budget budget;
    private final Stripes stripes;
    private final int headerEnd;

    @GuardedBy("this")
    private final ArrayList<ThreadCache> all = new ArrayList<>();

    @GuardedBy("this")
    private int adoptionCursor;

    private volatile boolean closed;

    /** Sees one bin of one thread. */
    @FunctionalInterface
    public interface BinVisitor {
        void visit(Thread thread, Supply supply, int blocks, long allocations);
    }

    /**
     * Makes an empty registry.
     *
     * @param headerEnd the key after those that every array has from the start
     */
    public ThreadCaches(long perThreadBytes, long totalBytes, Stripes stripes, int headerEnd) {
        this.stripes = stripes;
        this.headerEnd = headerEnd;
        budget = new Budget(perThreadBytes, totalBytes);
        Arrays.fill(table, Bins.NONE);
    }

    /** Returns the table for {@link Bins#lookUp}. */
    public long[][] table() {
        return table;
    }

    public long perThreadBytes() {
        return budget.perThread();
    }

    /** Returns whether blocks of this size are small enough to have bins. */
    public boolean canCache(long blockSize) {
        return budget.maxCapacity(blockSize) > 0;
    }

    /** Returns the cache of the current thread, making one if need be; or null if it can have none. */
    public @Nullable ThreadCache of(Thread current) {
        if (current.isVirtual()) {
            return null;
        }
        ThreadCache cache = find(current);
        return cache != null || closed ? cache : register(current);
    }

    /** Empties every cache. */
    public void evictAll() {
        evict(_ -> true);
    }

    /** Empties the caches of the dead, the caller's, and those that were not used since the last call. */
    public void evictIdle() {
        evict(cache -> cache.wasIdle() || cache.thread == Thread.currentThread() || !cache.thread.isAlive());
    }

    /** Removes every bin for {@code supply}. Other threads that have one lose their whole cache. */
    public void evictBins(Supply supply) {
        ThreadCache own = findSurely(Thread.currentThread());
        if (own != null) {
            own.lock.lock();
            try {
                own.dropBin(supply);
            } finally {
                own.lock.unlock();
            }
        }
        evict(cache -> cache.hasBinFor(supply));
    }

    /** Holds every cache still. */
    public Pause pause() {
        return Pause.of(select(_ -> true));
    }

    /** Empties every cache, for good. */
    public void close() {
        synchronized (this) {
            closed = true;
        }
        evictAll();
    }

    /** Shows every bin, while its owner goes on. The visitor runs under that cache's lock. */
    public void forEachBin(BinVisitor visitor) {
        select(cache -> {
            cache.forEachBin(
                    (bin, state) -> visitor.visit(cache.thread, bin.supply, bin.count(state), Bins.allocations(state)));
            return false;
        });
    }

    /** Returns the invariants that do not hold. */
    public List<String> verify() {
        List<String> problems = new ArrayList<>();
        select(cache -> {
            long[] bytes = new long[1];
            cache.forEachBin((bin, state) -> {
                bytes[0] += bin.capacityBytes();
                if (bin.count(state) < 0 || bin.count(state) > bin.capacity) {
                    problems.add("a bin for " + bin.capacity + " blocks holds " + bin.count(state));
                }
            });
            if (bytes[0] != cache.capacityBytes() || bytes[0] > budget.perThread()) {
                problems.add("a thread's bins have room for " + bytes[0] + " bytes, with " + cache.capacityBytes()
                        + " granted of " + budget.perThread());
            }
            return false;
        });
        long granted = budget.granted();
        if (granted < 0 || granted > budget.total()) {
            problems.add("thread caches were granted " + granted + " bytes of " + budget.total());
        }
        return problems;
    }

    boolean tookEffect(long[] words, int key) {
        return Objects.requireNonNull(findSurely(Thread.currentThread())).tookEffect(words, key);
    }

    boolean isClosed() {
        return closed;
    }

    int headerEnd() {
        return headerEnd;
    }

    /** Puts a thread's array in its slot, unless another thread is using that. */
    void publish(Thread thread, long[] words) {
        int slot = slotOf(thread);
        if (table[slot] != words && Bins.isOwned(table[slot], 0)) {
            table[slot] = words;
        }
    }

    void unpublish(Thread thread, long[] words) {
        if (table[slotOf(thread)] == words) {
            table[slotOf(thread)] = Bins.NONE;
        }
    }

    private static int slotOf(Thread thread) {
        return (int) thread.threadId() & (Bins.TABLE_SIZE - 1);
    }

    private @Nullable ThreadCache find(Thread thread) {
        ThreadCache cache = chains[slotOf(thread)];
        while (cache != null && cache.thread != thread) {
            cache = cache.next;
        }
        return cache;
    }

    private synchronized @Nullable ThreadCache findSurely(Thread thread) {
        return find(thread);
    }

    private synchronized @Nullable ThreadCache register(Thread current) {
        ThreadCache cache = find(current);
        if (cache != null || closed) {
            return cache;
        }
        cache = findDead();
        if (cache != null) {
            unlink(cache);
            cache.lock.lock();
            cache.adopt(current);
            cache.lock.unlock();
        } else {
            try {
                cache = new ThreadCache(this, budget, current, stripes.assign());
                all.add(cache);
            } catch (OutOfMemoryError e) {
                return null;
            }
        }
        cache.next = chains[slotOf(current)];
        chains[slotOf(current)] = cache;
        return cache;
    }

    @GuardedBy("this")
    private @Nullable ThreadCache findDead() {
        for (int tries = Math.min(all.size(), ADOPTION_TRIES); tries > 0; tries--, adoptionCursor++) {
            adoptionCursor %= all.size();
            ThreadCache cache = all.get(adoptionCursor);
            if (!cache.thread.isAlive()) {
                return cache;
            }
        }
        return null;
    }

    @GuardedBy("this")
    private void unlink(ThreadCache cache) {
        int slot = slotOf(cache.thread);
        if (chains[slot] == cache) {
            chains[slot] = cache.next;
        }
        for (ThreadCache before = chains[slot]; before != null; before = before.next) {
            if (before.next == cache) {
                before.next = cache.next;
            }
        }
    }

    /** Tests each cache under its lock. */
    private List<ThreadCache> select(Predicate<ThreadCache> test) {
        List<ThreadCache> snapshot;
        synchronized (this) {
            snapshot = new ArrayList<>(all);
        }
        snapshot.removeIf(cache -> {
            cache.lock.lock();
            try {
                return !test.test(cache);
            } finally {
                cache.lock.unlock();
            }
        });
        return snapshot;
    }

    private void evict(Predicate<ThreadCache> test) {
        try (Pause pause = Pause.of(select(test))) {
            pause.evictAll();
        }
        forgetDead();
    }

    /** A live thread stays registered even when closed, since it may be about to ask about its last operation. */
    private synchronized void forgetDead() {
        int kept = 0;
        for (int i = 0; i < all.size(); i++) {
            ThreadCache cache = all.get(i);
            if (!cache.thread.isAlive() && cache.isEmpty()) {
                unlink(cache);
            } else {
                all.set(kept++, cache);
            }
        }
        while (all.size() > kept) {
            all.removeLast();
        }
    }
}
