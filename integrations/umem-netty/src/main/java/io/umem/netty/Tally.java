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
final class Tally {
    static final int CELLS = 256;

    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

    /** A cell's total is in the middle of an array, where it shares no cache line with another's. */
    private static final int TOTAL = 8;

    @SuppressWarnings("ArrayRecordComponent") // cells are never compared
    private record Cell(long ownerId, WeakReference<Thread> owner, long[] words) {
        boolean isAbandoned() {
            Thread thread = owner.get();
            return thread == null || !thread.isAlive();
        }
    }

    private final AtomicReferenceArray<@Nullable Cell> cells = new AtomicReferenceArray<>(CELLS);
    private final LongAdder shared = new LongAdder();

    void add(long amount) {
        long id = Thread.currentThread().threadId();
        Cell cell = cells.get(slotOf(id));
        if (cell != null && cell.ownerId == id) {
            WORD.setOpaque(cell.words, TOTAL, cell.words[TOTAL] + amount);
        } else {
            addSlowly(cell, amount);
        }
    }

    /** Never negative, though a reader may see a subtraction and miss the addition before it. */
    long sum() {
        long sum = shared.sum();
        for (int slot = 0; slot < CELLS; slot++) {
            Cell cell = cells.get(slot);
            if (cell != null) {
                sum += (long) WORD.getOpaque(cell.words, TOTAL);
            }
        }
        return Math.max(0, sum);
    }

    private void addSlowly(@Nullable Cell taken, long amount) {
        shared.add(amount);
        Thread thread = Thread.currentThread();
        if (!thread.isVirtual() && (taken == null || taken.isAbandoned())) {
            long[] words = taken == null ? new long[2 * TOTAL] : taken.words;
            cells.compareAndSet(
                    slotOf(thread.threadId()), taken, new Cell(thread.threadId(), new WeakReference<>(thread), words));
        }
    }

    private static int slotOf(long threadId) {
        return (int) threadId & (CELLS - 1);
    }
}
