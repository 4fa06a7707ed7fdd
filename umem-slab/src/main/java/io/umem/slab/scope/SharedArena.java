package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.slab.sync.FirstUse;
import java.lang.foreign.Arena;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * An arena of any thread. An allocation that races with the close either is recorded before the seal, and freed by the
 * close, or is refused by the seal and frees its own block.
 */
sealed class SharedArena extends BlockArena permits AutoArena {
    private final AtomicBoolean closing = new AtomicBoolean();

    @SuppressWarnings("MustBeClosedChecker") // close() does
    SharedArena(Umem umem) {
        this(umem, Arena.ofShared());
    }

    SharedArena(Umem umem, Arena lifetime) {
        super(umem, lifetime);
    }

    @Override
    void record(long address, long size, long alignment) {
        synchronized (blocks) {
            blocks.record(address, size, alignment);
        }
    }

    /** The wait is short: the JDK decides on a close before it stops other threads or runs cleanup actions. */
    @Override
    @SuppressWarnings("ThreadPriorityCheck") // the other closer may need this processor
    final void beginClose() {
        FirstUse.ensure(FirstUse.ARENA_CLOSE);
        while (!closing.compareAndSet(false, true)) {
            checkAlive();
            Thread.yield();
        }
    }

    @Override
    final void abandonClose() {
        closing.set(false);
    }

    @Override
    final void seal() {
        synchronized (blocks) {
            blocks.seal();
        }
    }
}
