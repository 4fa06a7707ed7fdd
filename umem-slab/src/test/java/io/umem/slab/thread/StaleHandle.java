package io.umem.slab.thread;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongSupplier;

/** Remembers the current thread's entry in the thread table, as compiled code may across a pause. */
public final class StaleHandle {
    /** What a thread with no entry finds. */
    public static final long NO_AREA = Bins.NO_AREA;

    private final long salt;
    private final long handle;

    public StaleHandle(ThreadCaches threads) {
        salt = threads.salt();
        handle = ThreadTable.find(salt);
    }

    /** Runs one operation that finds the entry as it was. */
    public long during(LongSupplier operation) {
        assertThat(ThreadTable.find(salt)).as("the handle after a pause").isEqualTo(NO_AREA);
        int slot = ThreadTable.claim(Thread.currentThread().threadId() + salt, handle);
        try {
            assertThat(ThreadTable.find(salt)).isNotEqualTo(NO_AREA).isEqualTo(handle);
            return operation.getAsLong();
        } finally {
            ThreadTable.release(slot);
        }
    }
}
