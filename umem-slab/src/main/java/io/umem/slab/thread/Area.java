package io.umem.slab.thread;

import io.umem.internal.NativeMemory;
import io.umem.slab.heap.RecordMemory;
import io.umem.vmem.internal.Segment;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread cache's native memory, and the places of the bins in it. The caller holds the thread cache's lock and, to
 * write anything but the stop word, is the owner. Whatever can run out of memory does so before anything has changed.
 *
 * <p>A bin that grows moves to the end of what is in use. When that reaches the end of the area, all the bins move to a
 * new one. Words that were never used hold -1, since 0 marks the ends of a bin.
 */
final class Area {
    private static final int MIN_WORDS = 1024;
    private static final int KEYS_STEP = 64;
    private static final @Nullable Bin[] NO_BINS = {};

    /** The most words in all the bins, which leaves an area of twice that within the 20 bits of a state. */
    private static final int MAX_BIN_WORDS = 60_000;

    /** The bins that have not been evicted. */
    final ArrayList<Bin> bins = new ArrayList<>(0); // or ensureCapacity may do nothing

    private final RecordMemory memory;

    /** Also has the evicted bins that the owner has not yet heard of. */
    private @Nullable Bin[] byKey = NO_BINS;

    private @Nullable Segment segment;
    private long address;

    /** Where the next bin can go. */
    private int end;

    Area(RecordMemory memory) {
        this.memory = memory;
    }

    /** Returns the handle for {@link Bins}, or 0 if there is no memory yet. */
    long handle() {
        return Bins.handleOf(address, byKey.length);
    }

    /** Makes the owner's next push or pop come to the lock, or lets them run again. */
    void stop(boolean stopped) {
        if (segment != null) {
            set(Bins.STOP, stopped ? 1 : 0);
            VarHandle.fullFence();
        }
    }

    @Nullable
    Bin find(int key) {
        return key < byKey.length ? byKey[key] : null;
    }

    /** While the owner runs, this is some recent state: the word is aligned, so it is never read in halves. */
    long state(Bin bin) {
        return get(bin.key);
    }

    /** Returns the block on top of a bin in this state, or 0. */
    long top(long state) {
        return NativeMemory.getLong(address + (state & Bins.TOP_MASK));
    }

    /** Adds a bin with no capacity, unless there is no memory for that. */
    boolean add(Bin bin) {
        bins.ensureCapacity(bins.size() + 1);
        if (bin.key >= byKey.length && !repack(Math.max(Bins.COMMON_KEYS, (bin.key | (KEYS_STEP - 1)) + 1), 0)) {
            return false;
        }
        bins.add(bin);
        byKey[bin.key] = bin;
        return true;
    }

    /** Gives a bin a larger capacity, unless there is no memory for that. */
    boolean enlarge(Bin bin, int capacity) {
        int words = capacity * bin.width + 2;
        if (8L * (end + words) > (segment == null ? 0 : segment.size()) && !repack(byKey.length, words)) {
            return false;
        }
        place(bin, address, capacity);
        return true;
    }

    /** Puts {@code count} blocks into an empty bin. The array has room for all their words, and is overwritten. */
    void fill(Bin bin, long state, long[] blocks, int count) {
        if (bin.width == 2) {
            bin.supply.addStateBytes(blocks, count);
        }
        NativeMemory.write(blocks, address + 8L * (bin.base + 1), count * bin.width);
        set(bin.key, state + 8L * count * bin.width);
    }

    /** Copies the top {@code count} blocks of a bin in this state. The array has room for all their words. */
    void read(Bin bin, long state, long[] out, int count) {
        NativeMemory.read(address + (state & Bins.TOP_MASK) + 8 - 8L * count * bin.width, out, count * bin.width);
        for (int i = bin.width == 1 ? count : 0; i < count; i++) {
            out[i] = out[2 * i + 1];
        }
    }

    /** Forgets the top {@code count} blocks of a bin. */
    void drop(Bin bin, long state, int count) {
        set(bin.key, state - 8L * count * bin.width);
    }

    /** Returns a copy of a bin's blocks, as of {@code state}. */
    long[] blocks(Bin bin, long state) {
        int count = bin.count(state);
        long[] words = new long[count * bin.width];
        read(bin, state, words, count);
        return bin.width == 1 ? words : Arrays.copyOf(words, count);
    }

    /** Wipes the states of the evicted bins, and returns whether each was as its eviction found it. */
    boolean forgetEvicted() {
        boolean untouched = true;
        for (Bin bin : byKey) {
            if (bin != null && bin.evicted) {
                untouched &= state(bin) == bin.pausedState;
                byKey[bin.key] = null;
                set(bin.key, 0);
            }
        }
        return untouched;
    }

    /** Gives the memory back. There are no bins, and no thread can be in the middle of a push or a pop. */
    void release() {
        Segment old = segment;
        segment = null;
        address = 0;
        byKey = NO_BINS;
        if (old != null) {
            memory.free(old);
        }
    }

    /** Moves the bins to a new area, with states for {@code keys} and at least {@code extra} words free. */
    private boolean repack(int keys, int extra) {
        int needed = extra;
        for (int i = 0; i < bins.size(); i++) {
            needed += bins.get(i).capacity * bins.get(i).width + 2;
        }
        @Nullable Bin[] longer = Arrays.copyOf(byKey, keys);
        Segment fresh =
                needed > MAX_BIN_WORDS ? null : memory.allocate(8L * Math.max(MIN_WORDS, keys + 2 * needed), (byte) -1);
        if (fresh == null) {
            return false;
        }
        Segment old = segment;
        long from = address;
        segment = fresh;
        address = fresh.start();
        byKey = longer;
        end = keys;
        NativeMemory.fill(address, 8L * keys, (byte) 0);
        for (int i = 0; i < bins.size(); i++) {
            place(bins.get(i), from, bins.get(i).capacity);
        }
        if (old != null) {
            memory.free(old);
        }
        return true;
    }

    /** Puts a bin at the end, with the blocks and the count of allocations that it has in the area at {@code from}. */
    private void place(Bin bin, long from, int capacity) {
        long state = NativeMemory.getLong(from + 8L * bin.key);
        int used = bin.count(state) * bin.width;
        NativeMemory.copy(from + 8L * (bin.base + 1), address + 8L * (end + 1), 8L * used);
        bin.base = end;
        bin.capacity = capacity;
        end += capacity * bin.width + 2;
        set(bin.base, 0);
        set(end - 1, 0);
        set(bin.key, (state & ~Bins.TOP_MASK) | 8L * (bin.base + used));
    }

    private long get(int word) {
        return NativeMemory.getLong(address + 8L * word);
    }

    private void set(int word, long value) {
        NativeMemory.putLong(address + 8L * word, value);
    }
}
