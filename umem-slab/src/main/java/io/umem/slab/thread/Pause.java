package io.umem.slab.thread;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;

/**
 * Holds some bins still, so that their blocks can be read or taken, although their owners take no lock.
 *
 * <p>An owner writes a bin's state and then reads the stop word. We set that word, and then make every thread pass
 * through a JVM handshake, which is a full fence at a point in that thread's program order. So an operation either came
 * before the fence, and we see it, or its read finds the word set, and the owner comes to the lock, which we hold. We
 * have also taken the area out of the thread table, so an owner that a stack overflow keeps from the lock cannot begin
 * another operation. That leaves at most one in doubt for each owner. Our copy of the state decides it: it counts if
 * the copy is what it wrote ({@link ThreadCache#tookEffect}). A second handshake makes sure that we see the block of
 * any push whose state we copied. None of this rests on the hardware's ordering of plain loads and stores. We write
 * nothing else: the owner wipes its evicted bins, and clears the stop word, when it next comes to the lock.
 *
 * <p>Closing a shared arena is the JDK's way to ask for a handshake, which {@code HandshakeTest} checks. Stripes, the
 * caller's own bins and those of dead threads need none. Pauses must not overlap, so the caller holds a lock that they
 * all take.
 */
public final class Pause implements AutoCloseable {
    private final ArrayList<Held> held = new ArrayList<>(0); // or ensureCapacity may do nothing

    private record Held(ThreadCache cache, List<Bin> bins) {}

    private Pause() {}

    /** Pauses the bins that {@code choice} gives for each cache, whose lock is held meanwhile. */
    static Pause of(List<ThreadCache> caches, Function<ThreadCache, List<Bin>> choice, Runnable handshake) {
        Pause pause = new Pause();
        boolean paused = false;
        try {
            pause.begin(caches, choice, handshake);
            paused = true;
            return pause;
        } finally {
            if (!paused) {
                pause.close();
            }
        }
    }

    /** A class and not a lambda, which would cost every start-up a millisecond or more. */
    static final class Handshake implements Runnable {
        @Override
        public void run() {
            try (Arena _ = Arena.ofShared()) {
                // Closing it is all that is wanted.
            }
        }
    }

    /** Returns whether a cache's owner may be working its bins at this moment, with no lock. */
    static boolean mayBeRunning(ThreadCache cache) {
        Thread owner = cache.owner;
        return owner != null && owner.threadId() != Thread.currentThread().threadId() && owner.isAlive();
    }

    /** Shows the blocks that the paused threads have cached for {@code supply}. */
    public void forEachBlock(Supply supply, LongConsumer visitor) {
        for (Held each : held) {
            for (Bin bin : each.cache().area.binsOf(supply)) {
                Arrays.stream(each.cache().area.pausedBlocks(bin)).forEach(visitor);
            }
        }
    }

    /** Lets the owners go on. */
    @Override
    public void close() {
        while (!held.isEmpty()) {
            held.removeLast().cache().lock.unlock();
        }
    }

    /** Empties the paused bins, and lets each owner go on as soon as its own are done. */
    void evictAll() {
        while (!held.isEmpty()) {
            Held last = held.getLast();
            for (int i = last.bins().size() - 1; i >= 0; i--) {
                last.cache().evict(last.bins().get(i));
            }
            held.removeLast().cache().lock.unlock();
        }
    }

    private void begin(List<ThreadCache> caches, Function<ThreadCache, List<Bin>> choice, Runnable handshake) {
        held.ensureCapacity(caches.size());
        boolean anyRunning = false;
        for (ThreadCache cache : caches) {
            Held each = new Held(cache, new ArrayList<>());
            cache.lock.lock();
            held.add(each);
            each.bins().addAll(choice.apply(cache));
            if (each.bins().isEmpty()) {
                held.removeLast().cache().lock.unlock();
            } else {
                cache.stop();
                anyRunning |= mayBeRunning(cache);
            }
        }
        if (anyRunning) {
            handshake.run();
        }
        for (Held each : held) {
            for (Bin bin : each.bins()) {
                bin.pausedState = each.cache().area.state(bin);
            }
        }
        if (anyRunning) {
            handshake.run();
        }
    }
}
