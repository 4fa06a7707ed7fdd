package io.umem.slab.thread;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.slab.sync.Mutex;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Says which thread cache is whose. Nothing is stored on the threads, so none of them can pin our class loader; and
 * since Java tells no one when a thread ends, the dead are found by asking. A new thread adopts the cache of a dead
 * one, warm.
 */
@SuppressWarnings({"GuardedBy", "ReferenceEquality"}) // threads and caches are told apart by identity
final class Owners {
    /** The most caches that virtual threads own, however many such threads there are. */
    private static final int MAX_VIRTUAL = 128;

    private static final int CHAINS = 1024;

    private final Mutex lock = new Mutex();
    private final Budget budget;
    private final long salt;

    /** Chains of caches by thread ID. They are read with no lock, and a search that fails is repeated with it. */
    private final @Nullable ThreadCache[] chains = new ThreadCache[CHAINS];

    @GuardedBy("lock")
    private final Roster ofPlatformThreads = new Roster();

    @GuardedBy("lock")
    private final Roster ofVirtualThreads = new Roster();

    @GuardedBy("lock")
    private boolean closed;

    /** The caches of one kind of thread, and where the next search among them begins. */
    private static final class Roster {
        final List<ThreadCache> caches = new ArrayList<>();
        int cursor;
    }

    Owners(Budget budget, long salt) {
        this.budget = budget;
        this.salt = salt;
    }

    /** Returns a thread's cache. With no lock it can miss one, if the chain is changing at that moment. */
    @Nullable
    ThreadCache find(Thread thread) {
        ThreadCache cache = chains[chainOf(thread)];
        while (cache != null && cache.owner != thread) {
            cache = cache.next;
        }
        return cache;
    }

    /** Returns the current thread's cache, which it adopts or makes if {@code mayTake}; or null if it has none. */
    @Nullable
    ThreadCache findOrTake(Thread current, boolean mayTake) {
        lock.lock();
        try {
            ThreadCache cache = find(current);
            return cache != null || closed || !mayTake ? cache : take(current);
        } catch (OutOfMemoryError e) {
            return null;
        } finally {
            lock.unlock();
        }
    }

    List<ThreadCache> all() {
        lock.lock();
        try {
            List<ThreadCache> all = new ArrayList<>(ofPlatformThreads.caches);
            all.addAll(ofVirtualThreads.caches);
            return all;
        } finally {
            lock.unlock();
        }
    }

    /** Makes no more caches. */
    void close() {
        lock.lock();
        closed = true;
        lock.unlock();
    }

    /** Forgets the empty caches of the dead. */
    void forgetDead() {
        lock.lock();
        try {
            forgetDead(ofPlatformThreads.caches);
            forgetDead(ofVirtualThreads.caches);
        } finally {
            lock.unlock();
        }
    }

    private void forgetDead(List<ThreadCache> caches) {
        for (int i = caches.size() - 1; i >= 0; i--) {
            ThreadCache cache = caches.get(i);
            if (lockIfDead(cache)) {
                if (cache.area.bins.isEmpty() && cache.large.granted() == 0) {
                    unlink(cache);
                    caches.set(i, caches.getLast());
                    caches.removeLast();
                }
                cache.lock.unlock();
            }
        }
    }

    private @Nullable ThreadCache take(Thread current) {
        Roster roster = current.isVirtual() ? ofVirtualThreads : ofPlatformThreads;
        ThreadCache cache = adopt(roster, current);
        if (cache == null && (!current.isVirtual() || roster.caches.size() < MAX_VIRTUAL)) {
            cache = new ThreadCache(current, budget, salt);
            roster.caches.add(cache);
        }
        if (cache != null) {
            cache.next = chains[chainOf(current)];
            chains[chainOf(current)] = cache;
        }
        return cache;
    }

    /** It searches them all, or the caches of the dead would pile up behind those of long-lived threads. */
    private @Nullable ThreadCache adopt(Roster roster, Thread heir) {
        List<ThreadCache> caches = roster.caches;
        for (int tries = caches.size(); tries > 0; tries--, roster.cursor++) {
            roster.cursor %= caches.size();
            ThreadCache cache = caches.get(roster.cursor);
            if (lockIfDead(cache)) {
                unlink(cache);
                cache.owner = heir;
                cache.lock.unlock();
                return cache;
            }
        }
        return null;
    }

    /** The answer of {@code isAlive} orders all that the dead thread wrote before what its heir reads. */
    private static boolean lockIfDead(ThreadCache cache) {
        Thread owner = cache.owner;
        return owner != null && !owner.isAlive() && cache.lock.tryLock();
    }

    private void unlink(ThreadCache cache) {
        cache.releaseSlot();
        int chain = chainOf(Objects.requireNonNull(cache.owner));
        if (chains[chain] == cache) {
            chains[chain] = cache.next;
        }
        for (ThreadCache before = chains[chain]; before != null; before = before.next) {
            if (before.next == cache) {
                before.next = cache.next;
            }
        }
    }

    private static int chainOf(Thread thread) {
        return (int) thread.threadId() & (CHAINS - 1);
    }
}
