package io.umem.slab.thread;

import static io.umem.internal.NativeMemory.ALL;

import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;

/**
 * The layout of a thread's area, in 8-byte words, and the hit path on it.
 *
 * <pre>
 * |       | key 0 | key 1 | ... | the bins
 * | 0 | 0 |   0   | state | ... | 0 | a b c . . . | 0 | 0 | d . | 0 | ...
 *                                base     ^ top
 * state  = counter &lt;&lt; 16 | top
 * handle = the area's address &lt;&lt; 16 | the number of keys that have a state
 * </pre>
 *
 * A bin lies between two zeros and has none inside, so it is empty when the top word is 0 and full when the next is. A
 * state of 0 points at the zeros that open the area: a bin that was never made, and that of key 0, are thus both empty
 * and full.
 *
 * <p>The counter goes up with each allocation. To set a bin's <em>alarm</em> is to move the counter below zero, so that a
 * sampler needs only the sign of the state; {@link Bin} remembers by how much.
 *
 * <p>Only the owner writes the area, but for the <em>stop word</em>, which it reads after each push and pop (see {@link
 * Pause}). That read must be neither dropped nor moved ahead of the write to the state. A fence would ensure it, but
 * would also stop the compiler from keeping anything in registers. Instead the word is the state of a key that
 * no cache has: a key always comes from memory, so for all that a compiler can tell, it is the word just written.
 *
 * <p>An operation that finds the word set is <em>in doubt</em>, and the owner must ask {@link ThreadCaches#tookEffect}
 * before it touches a bin again. {@link #pop} and {@link #push} do. The main hit paths are made of their steps instead, so
 * that they can ask in a tail call: once a pause has met them, any other call would cost each hit its registers.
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

    /**
     * The handle of a thread that has no area: all zeros, and so never written. Its 2 KiB are never freed, since an
     * automatic arena would count against the JVM's limit on direct memory, which may be used up.
     */
    public static final long NONE =
            handleOf(Arena.global().allocate(8L * stateWord(FIRST_KEYS), 64).address(), 0);

    private Bins() {}

    /** Returns whether the area has a state for {@code key}. {@link #NONE} has none. */
    public static boolean covers(long handle, int key) {
        return key < (char) handle;
    }

    public static long state(long handle, int key) {
        return ALL.get(WORD, (handle >>> 16) + 8L * key + 8 * FIRST_STATE);
    }

    /** Returns the block on top of the bin that has this state, or 0. */
    public static long peek(long handle, long state) {
        return ALL.get(WORD, (handle >>> 16) + 8 * (state & 0xFFFF));
    }

    /** Returns whether the bin's alarm is set for a later allocation than the next. */
    public static boolean isQuiet(long state) {
        return state < 0;
    }

    public static boolean hasRoom(long handle, long state) {
        return ALL.get(WORD, (handle >>> 16) + 8 * (state & 0xFFFF) + 8) != 0;
    }

    /** Takes the top block off a bin that has one, and returns false if that is <em>in doubt</em>. */
    public static boolean take(long handle, int key, long state) {
        ALL.set(WORD, (handle >>> 16) + 8L * key + 8 * FIRST_STATE, state + POP);
        return ALL.get(WORD, (handle >>> 16) + 8 * STOP) == 0;
    }

    /** Puts a block into a bin that has room, and returns false if that is <em>in doubt</em>. */
    public static boolean put(long handle, int key, long state, long address) {
        ALL.set(WORD, (handle >>> 16) + 8 * (state & 0xFFFF) + 8, address);
        ALL.set(WORD, (handle >>> 16) + 8L * key + 8 * FIRST_STATE, state + 1);
        return ALL.get(WORD, (handle >>> 16) + 8 * STOP) == 0;
    }

    /** Returns a block from the owner's bin, or 0. */
    public static long pop(long handle, int key, ThreadCaches threads) {
        long state = state(handle, key);
        long address = peek(handle, state);
        return address != 0 && (take(handle, key, state) || threads.tookEffect(key)) ? address : 0;
    }

    /** Puts a block into the owner's bin, unless the bin is full or has that very block on top. */
    public static boolean push(long handle, int key, long address, ThreadCaches threads) {
        long state = state(handle, key);
        return hasRoom(handle, state)
                && peek(handle, state) != address
                && (put(handle, key, state, address) || threads.tookEffect(key));
    }

    static boolean isStopped(long handle) {
        return ALL.get(WORD, area(handle) + 8 * STOP) != 0;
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

    static long counter(long state) {
        return state >> 16;
    }

    static long withCounter(long state, long counter) {
        return counter << 16 | top(state);
    }

    static long withTop(long state, int top) {
        return (state & ~0xFFFFL) | top;
    }
}
