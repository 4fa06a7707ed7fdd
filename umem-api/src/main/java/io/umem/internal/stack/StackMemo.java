package io.umem.internal.stack;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Takes stacks, with no walk for one that its thread has just taken before. */
public final class StackMemo {
    private static final int SLOTS = 256;

    /**
     * By thread ID, and read and written with no lock: a thread uses only an entry whose final ID is its own. The entries
     * are weak, since a stack holds on to its classes.
     */
    private final @Nullable WeakReference<?>[] threads = new WeakReference<?>[SLOTS];

    /**
     * Returns a throwable that has the present stack, from this method outwards. It may be shared, and is not to be
     * thrown or changed.
     *
     * @param millis the time now
     */
    public Throwable here(long millis) {
        RecentStacks recent = ofCurrentThread(millis);
        Throwable walk = recent == null ? null : recent.find(millis);
        if (walk == null) {
            walk = new Throwable();
            try {
                if (recent != null) {
                    recent.walked(walk);
                }
            } catch (LinkageError | VirtualMachineError _) {
                // A function is missing, or the heap or the stack is full. The walk is good all the same.
            }
        }
        return walk;
    }

    /** Returns null for a virtual thread, whose outer frames may be on the heap, and while another has the slot. */
    private @Nullable RecentStacks ofCurrentThread(long millis) {
        Thread thread = Thread.currentThread();
        if (thread.isVirtual()) {
            return null;
        }
        int slot = (int) thread.threadId() & (SLOTS - 1);
        WeakReference<?> entry = threads[slot];
        if (entry != null && entry.get() instanceof RecentStacks recent) {
            if (recent.threadId == thread.threadId()) {
                return recent;
            } else if (!recent.isOver(millis)) {
                return null;
            }
        }
        RecentStacks fresh = new RecentStacks(millis);
        threads[slot] = new WeakReference<>(fresh);
        return fresh;
    }
}
