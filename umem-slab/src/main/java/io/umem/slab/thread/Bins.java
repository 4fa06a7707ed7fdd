package io.umem.slab.thread;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The layout of a thread's array, and the hit path on it.
 *
 * <pre>
 *   0   1   2       3            4           5   6 (a key)  7            8 ...    header end
 * | 0 | 0 | owner | header end | countdown | - | state    | reciprocal | ...    | 0 | a b c . . . | 0 | ...
 *                                                                                 base    ^ top
 * state = allocations &lt;&lt; 16 | top
 * </pre>
 *
 * A cache's <em>key</em> is the index of its two header words. Its bin lies between two zeros and has none inside, so
 * the bin is empty when the top is 0 and full when the word after it is. A state of 0 points at the zeros that open the
 * array: a bin that was never made, and that of key 0, are thus both empty and full. Only the owner writes the array,
 * but for the owner word, which a {@link Pause} clears.
 */
public final class Bins {
    public static final int FIRST_KEY = 6;
    public static final int KEY_STEP = 2;

    /** Caches with a key from here on get no bins. */
    public static final int KEY_LIMIT = 8192;

    /** Threads whose IDs collide here still work, by way of a lookup that costs a few nanoseconds more. */
    static final int TABLE_SIZE = 4096;

    static final int OWNER = 2;
    static final int HEADER_END = 3;
    static final int COUNTDOWN = 4;
    static final int MAX_LENGTH = 1 << 16;

    /** Adds one allocation to a state and takes one off its top. */
    static final long POP = (1 << 16) - 1;

    /** The array of no thread. */
    static final long[] NONE = new long[FIRST_KEY];

    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

    static {
        // Linking a VarHandle call allocates, which must not happen halfway through a push under a full Java heap.
        setOwner(NONE, 0);
        var _ = isStillOwned(NONE, 1);
    }

    private Bins() {}

    /** Returns the array that is the thread's if {@link #isOwned} says so. */
    public static long[] lookUp(long[][] table, long threadId) {
        return table[(int) threadId & (TABLE_SIZE - 1)];
    }

    public static boolean isOwned(long[] bins, long threadId) {
        return bins[OWNER] == threadId;
    }

    /** Returns whether the header reaches to {@code key}. It always covers the size classes. */
    public static boolean covers(long[] bins, int key) {
        return key < bins[HEADER_END];
    }

    /** Returns the reciprocal of the block size, or 0, which passes no check, if the bin was never made. */
    public static long reciprocal(long[] bins, int key) {
        return bins[key + 1];
    }

    /** Returns a block from the owner's bin, or 0. */
    public static long pop(long[] bins, int key, long threadId, ThreadCaches threads) {
        long state = bins[key];
        long address = bins[(char) state];
        if (address != 0) {
            bins[key] = state + POP;
            if (isStillOwned(bins, threadId) || threads.tookEffect(bins, key)) {
                return address;
            }
        }
        return 0;
    }

    /** Puts a block into the owner's bin, unless the bin is full or has that very block on top. */
    public static boolean push(long[] bins, int key, long address, long threadId, ThreadCaches threads) {
        long state = bins[key];
        int top = (char) state;
        if (bins[top] == address || bins[top + 1] == 0) {
            return false;
        }
        bins[top + 1] = address;
        bins[key] = state + 1;
        return isStillOwned(bins, threadId) || threads.tookEffect(bins, key);
    }

    /** Takes {@code bytes} off a counter that the owner may use as it likes, and returns what is left. */
    public static long countDown(long[] bins, long bytes) {
        return bins[COUNTDOWN] -= bytes;
    }

    static int top(long state) {
        return (char) state;
    }

    static long allocations(long state) {
        return state >>> 16;
    }

    static long withTop(long state, int top) {
        return (state & ~0xFFFFL) | top;
    }

    static void setOwner(long[] bins, long threadId) {
        WORD.setVolatile(bins, OWNER, threadId);
    }

    /** Opaque, so that the compiler neither drops this read nor moves it before the writes that it vouches for. */
    private static boolean isStillOwned(long[] bins, long threadId) {
        return (long) WORD.getOpaque(bins, OWNER) == threadId;
    }
}
