package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongSupplier;

/** Remembers the current thread's entry in the thread table, as compiled code may across a pause. */
public final class StaleArea {
    /** What a thread with no entry finds. */
    public static final long[] NO_AREA = Bins.NO_AREA;

    private final long salt;
    private final long[] area;

    public StaleArea(ThreadCaches threads) {
        salt = threads.salt();
        area = ThreadTable.find(salt);
    }

    /** Runs one operation that finds the entry as it was. */
    public long during(LongSupplier operation) {
        assertThat(ThreadTable.find(salt)).as("the area after a pause").isSameAs(NO_AREA);
        int slot = ThreadTable.claim(Thread.currentThread().threadId() + salt, area);
        try {
            assertThat(ThreadTable.find(salt)).isNotSameAs(NO_AREA).isSameAs(area);
            return operation.getAsLong();
        } finally {
            ThreadTable.release(slot);
        }
    }
}
