package io.umem.slab.thread;

import static io.umem.internal.NativeMemory.ALL;

import io.umem.slab.slabs.Tenant;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;

/**
 * The layout of a thread's area, in 8-byte words, and the one pop and the one push that every allocation and free use.
 *
 * <pre>
 * |   0   |   1   |   2  | key 3 | key 4 | ... | the bins
 * |   0   |   0   | stop | state | state | ... | 0 | a b c . . . | 0 | 0 | d . | 0 | ...
 *                                               base     ^ top
 * state  = allocations &lt;&lt; 20 | the offset of the top word, in bytes
 * handle = the area's address &lt;&lt; 16 | the number of keys that have a state
 * </pre>
 *
 * A bin lies between two zeros and has none inside, so it is empty when the top word is 0 and full when the next is. A
 * state of 0 points at the zeros that open the area, so a bin that was never made is both empty and full. In an exact
 * cache each block has two words, the address of its state byte, shifted like a handle's, and then its own, which saves
 * the pop a look at the page map.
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

    /** The keys below this stand for no cache. */
    public static final int FIRST_KEY = 3;

    /** Caches that would need a key from here on get no bins. */
    public static final int KEY_LIMIT = 8192;

    /** Every area has a state for the keys below this, among which are those of an allocator's own size classes. */
    public static final int COMMON_KEYS = 320;

    static final int STOP = 2;
    static final int TOP_BITS = 20;
    static final long TOP_MASK = (1 << TOP_BITS) - 1;

    private static final long ONE_ALLOCATION = 1 << TOP_BITS;
    private static final ValueLayout.OfLong WORD = ValueLayout.JAVA_LONG_UNALIGNED;

    /** The handle of a thread that has no area: all zeros, and so never written. Its 2.5 KiB are never freed. */
    static final long NO_AREA =
            handleOf(Arena.global().allocate(8L * COMMON_KEYS, 64).address(), 0);

    private Bins() {}

    /** Returns whether an area has a state for a key, which is a condition of the pop and the push. */
    public static boolean covers(long handle, char key) {
        return key < (char) handle;
    }

    /** Returns the block on top of a bin; or {@link #NONE}; or, if its taking is in doubt, its address negated. */
    public static long pop(long handle, char key, boolean exact) {
        // Each shift also shows the compiler that an address is in range, so that no access is checked.
        long area = handle >>> 16;
        long state = ALL.get(WORD, area + 8L * key);
        long block = ALL.get(WORD, area + (state & TOP_MASK));
        if (block <= NONE) {
            return NONE;
        }
        ALL.set(WORD, area + 8L * key, state + (exact ? ONE_ALLOCATION - 16 : ONE_ALLOCATION - 8));
        if (ALL.get(WORD, area + 8 * STOP) != 0) {
            return -block;
        }
        if (exact) {
            ALL.set(ValueLayout.JAVA_BYTE, ALL.get(WORD, area + ((state - 8) & TOP_MASK)) >>> 16, (byte) 1);
        }
        return block;
    }

    /**
     * Puts a block into the bin of its slab's cache. It refuses if the bin is full, if no block of the slab starts
     * there, or if the block is plainly free: by its state byte in an exact cache, and otherwise by being on top of the
     * bin.
     */
    public static int push(long handle, char key, boolean exact, Tenant slab, long block) {
        long index = slab.indexAt(block);
        long area = handle >>> 16;
        long state = ALL.get(WORD, area + 8L * key);
        long top = area + (state & TOP_MASK);
        if (!slab.has(index) || ALL.get(WORD, top + 8) == 0) {
            return REFUSED;
        }
        if (exact) {
            long stateByte = slab.stateByte(index) << 16;
            if (ALL.get(ValueLayout.JAVA_BYTE, stateByte >>> 16) == 0) {
                return REFUSED;
            }
            ALL.set(ValueLayout.JAVA_BYTE, stateByte >>> 16, (byte) 0);
            ALL.set(WORD, top + 8, stateByte);
            ALL.set(WORD, top + 16, block);
        } else if (ALL.get(WORD, top) == block) {
            return REFUSED;
        } else {
            ALL.set(WORD, top + 8, block);
        }
        ALL.set(WORD, area + 8L * key, state + (exact ? 16 : 8));
        return ALL.get(WORD, area + 8 * STOP) == 0 ? PUSHED : IN_DOUBT;
    }

    static long handleOf(long area, int keys) {
        return area << 16 | keys;
    }
}
