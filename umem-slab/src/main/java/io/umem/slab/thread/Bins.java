package io.umem.slab.thread;

import static io.umem.internal.NativeMemory.ALL;

import java.lang.foreign.ValueLayout;

/**
 * The layout of a thread's area, in 8-byte words, and the hit path on it.
 *
 * <pre>
 * | key 0         | key 1                            | ...  | the bins
 * | 0 | 0 | 0 | - | state | map key | reciprocal | - | ...  | 0 | a b c . . . | 0 | 0 | d . | 0 | ...
 *                                                            base     ^ top
 * state  = allocations &lt;&lt; 16 | top
 * handle = the area's address &lt;&lt; 16 | the number of keys in the header
 * </pre>
 *
 * A bin lies between two zeros and has none inside, so it is empty when the top word is 0 and full when the next is. A
 * state of 0 points at the zeros that open the area: a bin that was never made, and that of key 0, are thus both empty
 * and full.
 *
 * <p>Only the owner writes the area, but for the <em>stop word</em>, which it reads after each push and pop (see {@link
 * Pause}). That read must be neither dropped nor moved ahead of the write to the state. A fence would ensure it, but
 * would also stop the compiler from keeping anything in registers. Instead the word is the state of a key that
 * no cache has: a key always comes from memory, so for all that a compiler can tell, it is the word just written.
 */
public final class Bins {
    /** Every area has a header for the keys below this, which include those of the default size classes. */
    public static final int FIRST_KEYS = 128;

    /** Caches with a key from here on get no bins. */
    public static final int KEY_LIMIT = 2048;

    /** The key whose state is the stop word. It lies beyond those of the default size classes. */
    public static final int STOP_KEY = FIRST_KEYS - 1;

    static final int WORDS_PER_KEY = 4;
    static final int MAP_KEY = 1;
    static final int RECIPROCAL = 2;
    static final int STOP = STOP_KEY * WORDS_PER_KEY;
    static final int MAX_WORDS = 1 << 16;

    /** Adds one allocation to a state and takes one off its top. */
    static final long POP = (1 << 16) - 1;

    private static final ValueLayout.OfLong WORD = ValueLayout.JAVA_LONG_UNALIGNED;

    private Bins() {}

    /** Returns whether the header reaches to {@code key}. */
    public static boolean covers(long handle, int key) {
        return key < (char) handle;
    }

    /** Returns where a key's header lies in an area. */
    public static int offsetOf(int key) {
        return 8 * WORDS_PER_KEY * key;
    }

    /** Returns the address of the header at {@code offset}. */
    public static long header(long handle, int offset) {
        return area(handle) + offset;
    }

    public static long mapKey(long header) {
        return ALL.get(WORD, header + 8 * MAP_KEY);
    }

    public static long reciprocal(long header) {
        return ALL.get(WORD, header + 8 * RECIPROCAL);
    }

    /** Returns a block from the owner's bin, or 0. */
    public static long pop(long handle, long header, ThreadCaches threads) {
        long area = handle >>> 16;
        long state = ALL.get(WORD, header);
        long address = ALL.get(WORD, area + 8 * (state & 0xFFFF));
        if (address != 0) {
            ALL.set(WORD, header, state + POP);
            if (ALL.get(WORD, area + 8 * STOP) == 0 || threads.tookEffect(header)) {
                return address;
            }
        }
        return 0;
    }

    /** Puts a block into the owner's bin, unless the bin is full or has that very block on top. */
    public static boolean push(long handle, long header, long address, ThreadCaches threads) {
        long area = handle >>> 16;
        long state = ALL.get(WORD, header);
        long top = area + 8 * (state & 0xFFFF);
        if (ALL.get(WORD, top + 8) == 0 || ALL.get(WORD, top) == address) {
            return false;
        }
        ALL.set(WORD, top + 8, address);
        ALL.set(WORD, header, state + 1);
        return ALL.get(WORD, area + 8 * STOP) == 0 || threads.tookEffect(header);
    }

    static long handleOf(long area, int keys) {
        return area << 16 | keys;
    }

    /** The shift also shows the compiler that the address is in range, so that no access is checked. */
    static long area(long handle) {
        return handle >>> 16;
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
}
