package io.umem.slab.thread;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's area, and the places of the bins in it. The caller holds the thread cache's lock and, to write the area,
 * is the owner. Whatever can run out of memory does so before anything has changed.
 *
 * <p>The memory is the garbage collector's to free, since no other thread can know when a live owner has finished with
 * it. So that there is little to collect, an area never shrinks, and at least doubles when it grows.
 */
final class Area {
    /** Fills the words that hold no block, since 0 marks the ends of a bin. */
    private static final long VACANT = -1;

    private static final int FIRST_WORDS = 1024;
    private static final int CHUNK = 256;

    private final ArrayList<Bin> bins = new ArrayList<>();

    /** Also has the evicted bins that the owner has not yet heard of. */
    private @Nullable Bin[] byKey = new Bin[Bins.FIRST_KEYS];

    /** Carries blocks between a bin and its cache. */
    private final long[] chunk = new long[CHUNK];

    /** Volatile for {@link #stop}, which alone is called with no lock. */
    private volatile MemorySegment words = allocate(FIRST_WORDS);

    /** Where the next bin can go. */
    private int end = Bins.stateWord(Bins.FIRST_KEYS);

    /** Loads and links what an area uses, which must not wait until blocks are on their way. */
    static void initialize() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment scratch = arena.allocate(JAVA_LONG);
            MemorySegment.copy(new long[1], 0, scratch, JAVA_LONG, 0, 1);
            MemorySegment.copy(scratch, JAVA_LONG, 0, new long[1], 0, 1);
            MemorySegment.copy(scratch, 0, scratch, 0, 8);
            var _ = Bins.isStopped(Bins.NONE);
        }
    }

    long handle() {
        return Bins.handleOf(words.address(), byKey.length);
    }

    /** Makes the owner's next push or pop come to the lock, or lets them run again. */
    void stop(boolean stopped) {
        set(Bins.STOP, stopped ? 1 : 0);
        VarHandle.fullFence();
    }

    boolean isStopped() {
        return Bins.isStopped(handle());
    }

    /** Returns the bins that have not been evicted. */
    List<Bin> bins() {
        return bins;
    }

    @Nullable
    Bin find(int key) {
        return key < byKey.length ? byKey[key] : null;
    }

    long state(Bin bin) {
        return get(Bins.stateWord(bin.key));
    }

    int count(Bin bin) {
        return bin.count(state(bin));
    }

    /** Returns the block on top, or 0. */
    long peek(Bin bin) {
        return get(Bins.top(state(bin)));
    }

    /** Takes the block on top, or returns 0. */
    long pop(Bin bin) {
        long address = peek(bin);
        if (address != 0) {
            setState(bin, state(bin) + Bins.POP);
        }
        return address;
    }

    /** Adds a block to a bin that is not full. */
    void push(Bin bin, long address) {
        long state = state(bin) + 1;
        set(Bins.top(state), address);
        setState(bin, state);
    }

    /** See {@link ThreadCache#resetAlarm}. */
    boolean resetAlarm(Bin bin, long gap) {
        long state = state(bin);
        boolean due = bin.armed && Bins.counter(state) == 0;
        setState(bin, Bins.withCounter(state, -gap));
        bin.skew += Bins.counter(state) + gap;
        bin.armed = true;
        return due;
    }

    /** Fills an empty bin about halfway, if its cache has the blocks. */
    void refill(Bin bin, int stripe) {
        int count = bin.supply.refill(stripe, chunk, 0, Math.min(bin.capacity / 2 + 1, CHUNK));
        MemorySegment.copy(chunk, 0, words, JAVA_LONG, 8L * (bin.base + 1), count);
        setCount(bin, count);
    }

    /** Passes on the oldest blocks until {@code keep} are left, as far as the cache will have them. */
    void flush(Bin bin, int keep, int stripe) {
        int count = count(bin);
        int flushed = 0;
        setCount(bin, 0); // should the stack overflow on the way, blocks are lost rather than left in two places
        for (boolean accepting = true; accepting && flushed < count - keep; ) {
            int offered = Math.min(count - keep - flushed, CHUNK);
            MemorySegment.copy(words, JAVA_LONG, 8L * (bin.base + 1 + flushed), chunk, 0, offered);
            int accepted = bin.supply.flush(stripe, chunk, 0, offered);
            flushed += accepted;
            accepting = accepted == offered;
        }
        copy(bin.base + 1 + flushed, bin.base + 1, count - flushed);
        setCount(bin, count - flushed);
    }

    /** Returns a copy of a bin's blocks, as of {@code state}. */
    long[] blocks(Bin bin, long state) {
        long[] blocks = new long[bin.count(state)];
        Arrays.setAll(blocks, i -> get(bin.base + 1 + i));
        return blocks;
    }

    void setCount(Bin bin, int count) {
        setState(bin, Bins.withTop(state(bin), bin.base + count));
    }

    /** Adds a bin with no capacity. */
    void add(Bin bin) {
        bins.ensureCapacity(bins.size() + 1);
        if (bin.key >= byKey.length) {
            @Nullable Bin[] longer = Arrays.copyOf(byKey, (bin.key | (Bins.FIRST_KEYS - 1)) + 1);
            repack(longer.length, 0);
            byKey = longer;
        }
        bins.add(bin);
        byKey[bin.key] = bin;
    }

    /** Wipes the states of the evicted bins. */
    void forgetEvicted() {
        for (Bin bin : byKey) {
            if (bin != null && bin.evicted) {
                byKey[bin.key] = null;
                setState(bin, 0);
            }
        }
    }

    /** Gives a bin another capacity, which holds all of its blocks. */
    void setCapacity(Bin bin, int capacity) {
        int count = count(bin);
        if (capacity > bin.room) {
            if (end + capacity + 2 > length()) {
                repack(byKey.length, capacity + 2);
            }
            copy(bin.base + 1, end + 1, count);
            place(bin, count, capacity);
        } else if (bin.base != 0) {
            mark(bin, count, capacity);
        }
    }

    /** Closes the gaps between the bins, behind the states of {@code keys}, and leaves {@code extra} words free. */
    private void repack(int keys, int extra) {
        int needed = extra;
        long[][] blocks = new long[bins.size()][];
        for (int i = 0; i < blocks.length; i++) {
            blocks[i] = blocks(bins.get(i), state(bins.get(i)));
            needed += bins.get(i).capacity + 2;
        }
        int oldHeader = Bins.stateWord(byKey.length);
        int header = Bins.stateWord(keys);
        int wanted = Math.min(header + needed + needed / 2, Bins.MAX_WORDS);
        if (wanted > length()) {
            MemorySegment larger = allocate(Integer.highestOneBit(2 * wanted - 1));
            MemorySegment.copy(words, 0, larger, 0, 8L * oldHeader);
            words = larger;
        }
        fill(oldHeader, header - oldHeader, 0);
        end = header;
        for (int i = 0; i < blocks.length; i++) {
            for (int j = 0; j < blocks[i].length; j++) {
                set(end + 1 + j, blocks[i][j]);
            }
            place(bins.get(i), blocks[i].length, bins.get(i).capacity);
        }
    }

    /** Puts a bin at the end, where its blocks already are. */
    private void place(Bin bin, int count, int capacity) {
        bin.base = end;
        bin.room = capacity;
        end += capacity + 2;
        set(bin.base, 0);
        mark(bin, count, capacity);
        setCount(bin, count);
    }

    private void mark(Bin bin, int count, int capacity) {
        fill(bin.base + 1 + count, capacity - count, VACANT);
        set(bin.base + 1 + capacity, 0);
        bin.capacity = capacity;
    }

    private void setState(Bin bin, long state) {
        set(Bins.stateWord(bin.key), state);
    }

    private int length() {
        return (int) (words.byteSize() / 8);
    }

    private long get(int word) {
        return words.getAtIndex(JAVA_LONG, word);
    }

    private void set(int word, long value) {
        words.setAtIndex(JAVA_LONG, word, value);
    }

    private void fill(int from, int count, long value) {
        MemorySegment memory = words;
        for (int word = from; word < from + count; word++) {
            memory.setAtIndex(JAVA_LONG, word, value);
        }
    }

    private void copy(int from, int to, int count) {
        MemorySegment.copy(words, 8L * from, words, 8L * to, 8L * count);
    }

    private static MemorySegment allocate(int length) {
        MemorySegment memory = Arena.ofAuto().allocate(8L * length, 64);
        if (Bins.area(Bins.handleOf(memory.address(), 0)) != memory.address()) {
            throw new OutOfMemoryError("the address of a thread's area does not fit in a handle");
        }
        return memory;
    }
}
