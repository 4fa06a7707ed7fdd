package io.umem.slab.scope;

import io.umem.Umem;
import io.umem.internal.NativeMemory;
import io.umem.internal.UmemLog;
import java.lang.foreign.Arena;
import java.util.concurrent.atomic.AtomicLong;

/** An arena that the garbage collector closes. The collector cannot see off-heap garbage, so it has to be pushed. */
final class AutoArena extends SharedArena {
    /** The JDK's cleaner frees on its own thread, some time after a collection. */
    private static final int LONGEST_WAIT_MILLIS = 512;

    /** How far automatic memory may grow before a collection is asked for: the JDK's default limit for its own. */
    private static final long GROWTH_LIMIT = Runtime.getRuntime().maxMemory();

    /** The growth of all automatic arenas since their low point, or since the last collection that it caused. */
    private static final AtomicLong GROWTH = new AtomicLong();

    /** How many automatic arenas have been freed. */
    private static final AtomicLong SETTLED = new AtomicLong();

    AutoArena(Umem umem) {
        super(umem, Arena.ofAuto());
        NativeMemory.onClose(this, new Settlement(blocks));
    }

    @Override
    long place(long size, long alignment) {
        long address = super.place(size, alignment);
        return address != Umem.NULL || size > blocks.umem.stats().maxMemory()
                ? address
                : keep(obtainAfterCollection(size, alignment), size, alignment);
    }

    @Override
    void record(long address, long size, long alignment) {
        super.record(address, size, alignment);
        if (GROWTH.addAndGet(size) > GROWTH_LIMIT && GROWTH.getAndSet(0) > GROWTH_LIMIT) {
            System.gc();
        }
    }

    /**
     * Other threads may turn what a collection frees into new garbage at once. So this tries as soon as any arena has
     * been freed, and collects again, at ever longer intervals, for as long as that frees any, and once more half-way.
     */
    private long obtainAfterCollection(long size, long alignment) {
        long address = Umem.NULL;
        long atCollection = -1;
        long atTry = -1;
        boolean interrupted = false;
        try {
            for (int millis = 1; address == Umem.NULL && millis <= LONGEST_WAIT_MILLIS; millis++) {
                boolean due = Integer.bitCount(millis) == 1;
                if (due && (SETTLED.get() != atCollection || millis == LONGEST_WAIT_MILLIS / 2)) {
                    atCollection = SETTLED.get();
                    System.gc();
                }
                try {
                    Thread.sleep(1);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
                if (due || SETTLED.get() != atTry) {
                    atTry = SETTLED.get();
                    address = blocks.obtain(size, alignment);
                }
            }
            return address;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Must not refer to the arena or its scope, which would then never be collected. */
    private record Settlement(ArenaBlocks blocks) implements Runnable {
        @Override
        public void run() {
            long bytes;
            synchronized (blocks) {
                bytes = blocks.bytes();
            }
            GROWTH.updateAndGet(growth -> Math.max(0, growth - bytes));
            try {
                blocks.settle();
            } catch (RuntimeException e) {
                UmemLog.error("An automatic arena could not free all its blocks", e);
            }
            SETTLED.incrementAndGet();
        }
    }
}
