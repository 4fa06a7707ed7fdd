package io.umem.slab.thread;

import static io.umem.internal.NativeMemory.ALL;

import io.umem.slab.slabs.Tenant;
import java.lang.foreign.ValueLayout;

/**
 * The layout of a thread's area, and the one pop and the one push that every allocation and free use.
 *
 * <pre>
 * | 0 | 1 |   2  |   3  |   4   | ... |   key 6   |   key 7   | ... | the bins
 * | 0 | 0 | stop | keys | token | ... | state | c | state | d | ... | 0 | a b c . . . | 0 | 0 | d . | 0 | ...
 *                                                                    base     ^ top
 * keys  = the first key that has no state
 * state = allocations &lt;&lt; 20 | the index of the top word
 * </pre>
 *
 * A bin lies between two zeros and has none inside, so it is empty when the top word is 0 and full when the next is. A
 * state of 0 points at the zeros that open the area, so a bin that was never made is both empty and full. In an exact
 * cache each block has two words, the address of its state byte and then its own, which saves the pop a look at the
 * page map.
 *
 * <p>Beside each state is a copy of the top word, so that a pop has its block one load sooner. That matters because the
 * caller soon writes to the block, and a processor may hold later loads back until it knows where that write goes. Only
 * the owner reads the copy.
 *
 * <p>Only the owner writes the area, but for the <em>stop word</em>, which it reads after each push and pop (see {@link
 * Pause}). That read must be neither dropped nor moved ahead of the write to the state. A fence would ensure it, but
 * would also stop the compiler from keeping anything in registers. Instead the word lies among the states: a key always
 * comes from memory, so for all that a compiler can tell, it is the word just written. {@code HotLoopTest} checks this.
 *
 * <p>An operation that finds the word set is <em>in doubt</em>, and its caller must ask {@link
 * ThreadCaches#tookEffect}.
 */
public final class Bins {
    /** No block, from any layer. */
    public static final long NONE = 0;

    /** What {@link #push} returns: the bin has the block, or has not been touched, or may have it. */
    public static final int PUSHED = 0;

    public static final int REFUSED = 1;
    public static final int IN_DOUBT = 2;

    /** The keys below this stand for no cache. They keep the token, which other threads read, off the states' lines. */
    public static final int FIRST_KEY = 6;

    /** Caches that would need a key from here on get no bins. */
    public static final int KEY_LIMIT = 8192;

    static final int STOP = 2;
    static final int KEYS = 3;
    static final int TOKEN = 4;
    static final int TOP_BITS = 20;
    static final int TOP_MASK = (1 << TOP_BITS) - 1;

    /** The address of a state byte is kept shifted by this. Shifting it back shows the compiler that it is in range. */
    static final int SHIFT = 2;

    /** The area of a thread that has none: all zeros, and so never written. */
    static final long[] NO_AREA = new long[stateOf(FIRST_KEY)];

    private static final long ONE_ALLOCATION = 1 << TOP_BITS;

    private Bins() {}

    /** Returns the index of a key's state. The copy of the top word comes next. */
    static int stateOf(int key) {
        return 2 * key;
    }

    /** Returns the block on top of a bin; or {@link #NONE}; or, if its taking is in doubt, its address negated. */
    public static long pop(long[] area, char key, boolean exact) {
        if (key >= area[KEYS]) {
            return NONE;
        }
        int at = stateOf(key);
        long block = area[at + 1];
        if (block <= NONE) {
            return NONE;
        }
        long state = area[at];
        int top = (int) state & TOP_MASK;
        area[at + 1] = area[top - (exact ? 2 : 1)];
        area[at] = state + (exact ? ONE_ALLOCATION - 2 : ONE_ALLOCATION - 1);
        if (area[STOP] != 0) {
            return -block;
        }
        if (exact) {
            ALL.set(ValueLayout.JAVA_BYTE, area[top - 1] >>> SHIFT, (byte) 1);
        }
        return block;
    }

    /**
     * Puts a block into the bin of its slab's cache. It refuses if the bin is full, if no block of the slab starts
     * there, or if the block is plainly free: by its state byte in an exact cache, and otherwise by being on top of the
     * bin.
     */
    public static int push(long[] area, char key, boolean exact, Tenant slab, long block) {
        long index = slab.indexAt(block);
        if (!slab.has(index) || key >= area[KEYS]) {
            return REFUSED;
        }
        int at = stateOf(key);
        long state = area[at];
        int top = (int) state & TOP_MASK;
        if (area[top + 1] == 0) {
            return REFUSED;
        }
        if (exact) {
            long stateByte = slab.stateByte(index) << SHIFT;
            if (ALL.get(ValueLayout.JAVA_BYTE, stateByte >>> SHIFT) == 0) {
                return REFUSED;
            }
            ALL.set(ValueLayout.JAVA_BYTE, stateByte >>> SHIFT, (byte) 0);
            area[top + 1] = stateByte;
            area[top + 2] = block;
        } else if (area[at + 1] == block) {
            return REFUSED;
        } else {
            area[top + 1] = block;
        }
        area[at + 1] = block;
        area[at] = state + (exact ? 2 : 1);
        return area[STOP] == 0 ? PUSHED : IN_DOUBT;
    }
}
