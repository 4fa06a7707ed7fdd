package io.umem.slab.thread;

import static io.umem.internal.NativeMemory.ALL;

import io.umem.internal.NativeMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * The layout of a thread's area, in 8-byte words, and the hit path on it.
 *
 * <pre>
 * |       | key 0 | key 1 | ... | the bins
 * | 0 | 0 |   0   | state | ... | 0 | a b c . . . | 0 | 0 | d . | 0 | ...
 *                                base     ^ top
 * state  = allocations &lt;&lt; 16 | top
 * handle = the area's address &lt;&lt; 16 | the number of keys that have a state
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
    /** Every area has a state for the keys below this, which include the default size classes and the first malloc's. */
    public static final int FIRST_KEYS = 256;

    /** Caches with a key from here on get no bins. */
    public static final int KEY_LIMIT = 2048;

    /** The key whose state is the stop word. */
    public static final int STOP_KEY = FIRST_KEYS - 1;

    private static final int FIRST_STATE = 2;

    static final int STOP = FIRST_STATE + STOP_KEY;
    static final int MAX_WORDS = 1 << 16;

    /** Adds one allocation to a state and takes one off its top. */
    static final long POP = (1 << 16) - 1;

    private static final ValueLayout.OfLong WORD = ValueLayout.JAVA_LONG_UNALIGNED;

    /** Holds the memory of {@link #NONE} until this class is unloaded. */
    private static final MemorySegment NO_AREA = Arena.ofAuto().allocate(8L * stateWord(FIRST_KEYS), 64);

    /**
     * The handle of a thread that has no area: all zeros, and so never written. A test for it would slow each hit by 3%.
     */
    public static final long NONE = handleOf(NO_AREA.address(), 0);

    private Bins() {}

    /** Returns whether the area has a state for {@code key}. {@link #NONE} has none. */
    public static boolean covers(long handle, int key) {
        return key < (char) handle;
    }

    /** Returns a block from the owner's bin, or 0. */
    public static long pop(long handle, int key, ThreadCaches threads) {
        long area = handle >>> 16;
        long state = ALL.get(WORD, area + 8L * key + 8 * FIRST_STATE);
        long address = ALL.get(WORD, area + 8 * (state & 0xFFFF));
        if (address != 0) {
            ALL.set(WORD, area + 8L * key + 8 * FIRST_STATE, state + POP);
            if (ALL.get(WORD, area + 8 * STOP) == 0 || threads.tookEffect(key)) {
                return address;
            }
        }
        return 0;
    }

    /** Puts a block into the owner's bin, unless the bin is full or has that very block on top. */
    public static boolean push(long handle, int key, long address, ThreadCaches threads) {
        long area = handle >>> 16;
        long state = ALL.get(WORD, area + 8L * key + 8 * FIRST_STATE);
        long top = area + 8 * (state & 0xFFFF);
        if (ALL.get(WORD, top + 8) == 0 || ALL.get(WORD, top) == address) {
            return false;
        }
        ALL.set(WORD, top + 8, address);
        ALL.set(WORD, area + 8L * key + 8 * FIRST_STATE, state + 1);
        return ALL.get(WORD, area + 8 * STOP) == 0 || threads.tookEffect(key);
    }

    /**
     * Like {@link #push}, for a block that is known to be held by the byte at {@code tag}, which this clears before the
     * block can be anyone else's. If it returns false, the byte is set.
     */
    public static boolean pushTagged(long handle, int key, long address, long tag, ThreadCaches threads) {
        long area = handle >>> 16;
        long state = ALL.get(WORD, area + 8L * key + 8 * FIRST_STATE);
        long next = area + 8 * (state & 0xFFFF) + 8;
        if (ALL.get(WORD, next) == 0) {
            return false;
        }
        ALL.set(ValueLayout.JAVA_BYTE, tag, (byte) 0);
        ALL.set(WORD, next, address);
        ALL.set(WORD, area + 8L * key + 8 * FIRST_STATE, state + 1);
        return ALL.get(WORD, area + 8 * STOP) == 0 || tookEffect(key, tag, threads);
    }

    static boolean isStopped(long handle) {
        return ALL.get(WORD, area(handle) + 8 * STOP) != 0;
    }

    private static boolean tookEffect(int key, long tag, ThreadCaches threads) {
        if (threads.tookEffect(key)) {
            return true;
        }
        NativeMemory.putByte(tag, (byte) 1);
        return false;
    }

    /** Returns the word that holds a key's state; or, for the number of keys, where the bins begin. */
    static int stateWord(int key) {
        return FIRST_STATE + key;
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
