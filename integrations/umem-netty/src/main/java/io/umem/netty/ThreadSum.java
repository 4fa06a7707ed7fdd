package io.umem.netty;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * A sum that threads add to with no atomic instruction, two of which would cost as much as the block itself. A platform
 * thread owns the cell that its ID selects, and leaves it, total and all, to a successor when it dies. Threads that
 * have no cell share a {@link LongAdder}. The sum is exact when nobody is adding.
 */
sealed class ThreadSum permits Blocks {
    static final int CELLS = 256;

    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

    /** A cell is its owner's ID and a total, in the middle of words that keep other cells out of its cache line. */
    private static final int STRIDE = 16;

    private static final int OWNER = 8;
    private static final int TOTAL = 9;

    private final long[] words = new long[CELLS * STRIDE];
    private final AtomicReferenceArray<@Nullable WeakReference<Thread>> owners = new AtomicReferenceArray<>(CELLS);
    private final LongAdder shared = new LongAdder();

    final void add(long amount) {
        long id = Thread.currentThread().threadId();
        long[] cells = words;
        int cell = ((int) id & (CELLS - 1)) * STRIDE;
        long total = cells[cell + TOTAL];
        if (cells[cell + OWNER] == id) {
            WORD.setOpaque(cells, cell + TOTAL, total + amount);
        } else {
            addSlowly(amount);
        }
    }

    /** Never negative, though a reader may see a subtraction and miss the addition before it. */
    final long sum() {
        long sum = shared.sum();
        for (int at = TOTAL; at < words.length; at += STRIDE) {
            sum += (long) WORD.getOpaque(words, at);
        }
        return Math.max(0, sum);
    }

    private void addSlowly(long amount) {
        shared.add(amount);
        Thread thread = Thread.currentThread();
        int cell = (int) thread.threadId() & (CELLS - 1);
        WeakReference<Thread> last = owners.get(cell);
        Thread owner = last == null ? null : last.get();
        if (!thread.isVirtual()
                && (owner == null || !owner.isAlive())
                && owners.compareAndSet(cell, last, new WeakReference<>(thread))) {
            words[cell * STRIDE + OWNER] = thread.threadId();
        }
    }
}
