package io.umem.slab.thread;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Holds some thread caches still, so that their blocks can be read or taken, although their owners take no lock.
 *
 * <p>An owner writes a bin's state and then reads the owner word again. We clear that word, and then make every thread
 * pass through a JVM handshake, which is a full fence at a point in that thread's program order. So an operation either
 * came before the fence, and we see it, or its second read finds the word cleared, and the owner comes to the lock, which
 * we hold. That leaves at most one operation in doubt for each owner. Our copy of the header decides it: it counts if
 * the copy has the state that it wrote ({@link ThreadCache#tookEffect}). A second handshake makes sure that we see the
 * block of any push whose state we copied. None of this rests on the hardware's ordering of plain loads and stores.
 *
 * <p>Closing a shared arena is the JDK's way to ask for a handshake. The caller's own cache and those of dead threads
 * need none.
 */
public final class Pause implements AutoCloseable {
    private final List<ThreadCache> caches;
    private final long[][] headers;
    private int locked;

    private Pause(List<ThreadCache> caches) {
        this.caches = caches;
        headers = new long[caches.size()][];
    }

    /** Pauses {@code caches}. Pauses must not overlap, so the caller holds a lock that they all take. */
    static Pause of(List<ThreadCache> caches) {
        Pause pause = new Pause(caches);
        boolean paused = false;
        try {
            pause.begin();
            paused = true;
            return pause;
        } finally {
            if (!paused) {
                pause.close();
            }
        }
    }

    /** Shows the blocks that the paused threads have cached for {@code supply}. */
    public void forEachBlock(Supply supply, LongConsumer visitor) {
        for (int i = 0; i < headers.length; i++) {
            Arrays.stream(caches.get(i).blocksOf(supply, headers[i])).forEach(visitor);
        }
    }

    /** Lets the owners go on, with their arrays unless those were evicted. */
    @Override
    public void close() {
        while (locked > 0) {
            ThreadCache cache = caches.get(--locked);
            if (cache.headerEnd() > 0) {
                Bins.setOwner(cache.words(), cache.thread.threadId());
            }
            cache.lock.unlock();
        }
    }

    void evictAll() {
        for (int i = 0; i < headers.length; i++) {
            caches.get(i).evict(headers[i]);
        }
    }

    private void begin() {
        boolean ownerMayBeRunning = false;
        while (locked < headers.length) {
            ThreadCache cache = caches.get(locked);
            cache.lock.lock();
            locked++;
            if (cache.headerEnd() > 0) {
                Bins.setOwner(cache.words(), 0);
                ownerMayBeRunning |= cache.thread != Thread.currentThread() && cache.thread.isAlive();
            }
        }
        if (ownerMayBeRunning) {
            handshake();
        }
        for (int i = 0; i < headers.length; i++) {
            headers[i] = Arrays.copyOf(caches.get(i).words(), caches.get(i).headerEnd());
        }
        if (ownerMayBeRunning) {
            handshake();
        }
    }

    private static void handshake() {
        try (Arena _ = Arena.ofShared()) {
            // Closing it is all that is wanted.
        }
    }
}
