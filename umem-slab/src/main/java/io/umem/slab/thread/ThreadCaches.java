package io.umem.slab.thread;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.magazine.Stripes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One allocator's thread caches. Nothing is stored on the threads, so none of them can pin our class loader; and since
 * Java tells no one when a thread ends, the dead are found by asking. The methods that pause bins must not overlap.
 */
@SuppressWarnings("ReferenceEquality") // caches are told apart by identity
public final class ThreadCaches {
    /** How many caches a new thread looks at for a dead one to adopt. */
    private static final int ADOPTION_TRIES = 16;

    private static final int CHAINS = 1024;

    /** Chains of caches by thread ID. They are read with no lock, and a search that fails is repeated with it. */
    private final @Nullable ThreadCache[] chains = new ThreadCache[CHAINS];

    private final long salt = ThreadTable.newSalt();
    private final Budget budget;
    private final Stripes stripes;
    private final boolean givesWay;
    private final Runnable handshake;

    @GuardedBy("this")
    private final ArrayList<ThreadCache> all = new ArrayList<>();

    @GuardedBy("this")
    private int adoptionCursor;

    private volatile boolean closed;

    static {
        // A class whose initializer meets a full Java heap is lost for good, so none is left until the first miss.
        Area.initialize();
    }

    /** Sees one bin of one thread. */
    @FunctionalInterface
    public interface BinVisitor {
        void visit(Thread thread, Supply supply, int blocks, long allocations, boolean onLoan);
    }

    /** Makes the caches of one allocator, which {@linkplain ThreadTable gives way} to others if it is slow anyway. */
    public ThreadCaches(long perThreadBytes, long totalBytes, Stripes stripes, boolean givesWay) {
        this(perThreadBytes, totalBytes, stripes, givesWay, Pause::handshake);
    }

    /** Lets a test decide what an owner does between the steps of a pause. */
    ThreadCaches(long perThreadBytes, long totalBytes, Stripes stripes, boolean givesWay, Runnable handshake) {
        this.givesWay = givesWay;
        this.stripes = stripes;
        this.handshake = handshake;
        budget = new Budget(perThreadBytes, totalBytes);
    }

    /** Returns the salt for {@link ThreadTable#find}. */
    public long salt() {
        return salt;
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
        if (current.isVirtual() || budget.perThread() == 0) {
            return null;
        }
        ThreadCache cache = find(current);
        return cache != null || closed ? cache : register(current);
    }

    /** Empties every cache. */
    public void evictAll() {
        evict((_, _) -> true);
    }

    /** Takes the bins of the dead, the caller's, and those that were not used since the last call. */
    public void evictIdle() {
        evict((cache, bin) -> {
            long before = bin.stateAtTick;
            bin.stateAtTick = cache.area.state(bin);
            return bin.stateAtTick == before || cache.thread == Thread.currentThread() || !cache.thread.isAlive();
        });
    }

    /** Takes the caller's bins. */
    public void evictOwn() {
        evict((cache, _) -> cache.thread == Thread.currentThread());
    }

    /** Takes every bin for {@code supply}. */
    public void evictBins(Supply supply) {
        evict((_, bin) -> bin.supply == supply);
    }

    /** Holds every bin still. */
    public Pause pause() {
        return Pause.of(snapshot(), (_, _) -> true, handshake);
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
        forEachCache(cache -> cache.area.bins().forEach(bin -> {
            long state = cache.area.state(bin);
            visitor.visit(cache.thread, bin.supply, bin.count(state), bin.allocations(state), bin.isOut());
        }));
    }

    /** Returns the invariants that do not hold. */
    public List<String> verify() {
        List<String> problems = new ArrayList<>();
        forEachCache(cache -> {
            long bytes = cache.area.bins().stream()
                    .filter(bin -> !bin.isOut())
                    .mapToLong(Bin::capacityBytes)
                    .sum();
            if (bytes != cache.sizer.bytes() || bytes > budget.perThread()) {
                problems.add("a thread's bins have room for " + bytes + " bytes, with " + cache.sizer.bytes()
                        + " granted of " + budget.perThread());
            }
        });
        long granted = budget.granted();
        if (granted < 0 || granted > budget.total()) {
            problems.add("thread caches were granted " + granted + " bytes of " + budget.total());
        }
        return problems;
    }

    /** Enters a thread's area in the {@link ThreadTable}, and returns its slot there. */
    int claimSlot(Thread thread, long handle) {
        return ThreadTable.claim(thread.threadId(), salt, handle, givesWay);
    }

    boolean isClosed() {
        return closed;
    }

    /** Returns whether the current thread's last operation, which is {@linkplain Bins in doubt}, counts. */
    public boolean tookEffect(int key) {
        ThreadCache cache;
        synchronized (this) {
            cache = find(Thread.currentThread());
        }
        return Objects.requireNonNull(cache).tookEffect(key);
    }

    private static int chainOf(Thread thread) {
        return (int) thread.threadId() & (CHAINS - 1);
    }

    private @Nullable ThreadCache find(Thread thread) {
        ThreadCache cache = chains[chainOf(thread)];
        while (cache != null && cache.thread != thread) {
            cache = cache.next;
        }
        return cache;
    }

    private synchronized @Nullable ThreadCache register(Thread current) {
        ThreadCache cache = find(current);
        if (cache != null || closed) {
            return cache;
        }
        cache = findDead();
        if (cache != null) {
            cache.lock.lock();
            unlink(cache);
            cache.thread = current;
            cache.lock.unlock();
        } else if (budget.isOutOfMemory()) {
            return null;
        } else {
            try {
                cache = new ThreadCache(this, budget, current, stripes.assign());
                all.add(cache);
            } catch (OutOfMemoryError e) {
                budget.setOutOfMemory(true);
                return null;
            }
        }
        cache.next = chains[chainOf(current)];
        chains[chainOf(current)] = cache;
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

    /** The caller holds the cache's lock too. */
    @GuardedBy("this")
    private void unlink(ThreadCache cache) {
        cache.releaseSlot();
        int chain = chainOf(cache.thread);
        if (chains[chain] == cache) {
            chains[chain] = cache.next;
        }
        for (ThreadCache before = chains[chain]; before != null; before = before.next) {
            if (before.next == cache) {
                before.next = cache.next;
            }
        }
    }

    private synchronized List<ThreadCache> snapshot() {
        return new ArrayList<>(all);
    }

    private void forEachCache(Consumer<ThreadCache> visitor) {
        for (ThreadCache cache : snapshot()) {
            cache.lock.lock();
            try {
                visitor.accept(cache);
            } finally {
                cache.lock.unlock();
            }
        }
    }

    private void evict(BiPredicate<ThreadCache, Bin> test) {
        try (Pause pause = Pause.of(snapshot(), test, handshake)) {
            pause.evictAll();
        }
        forgetDead();
        budget.setOutOfMemory(false);
    }

    /** A live thread stays, with its area, even once closed: it may be halfway through an operation. */
    private synchronized void forgetDead() {
        int kept = 0;
        for (int i = 0; i < all.size(); i++) {
            ThreadCache cache = all.get(i);
            cache.lock.lock();
            if (cache.area.bins().isEmpty() && !cache.thread.isAlive()) {
                unlink(cache);
            } else {
                all.set(kept++, cache);
            }
            cache.lock.unlock();
        }
        while (all.size() > kept) {
            all.removeLast();
        }
    }
}
