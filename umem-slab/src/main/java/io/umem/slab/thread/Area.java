package io.umem.slab.thread;

import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread cache's array of words, and the places of the bins in it. The caller holds the thread cache's lock and, to
 * write anything but the stop word, is the owner. Whatever can run out of memory does so before anything has changed.
 *
 * <p>A bin that grows moves to the end of what is in use. When that reaches the end of the array, all the bins move to
 * a new one. Words that were never used hold -1, since 0 marks the ends of a bin.
 */
final class Area {
    /** The most words in all the bins, which is well within the 20 bits of a state. */
    static final int MAX_BIN_WORDS = 60_000;

    private static final int MIN_WORDS = 512;
    private static final int KEYS_STEP = 64;
    private static final @Nullable Bin[] NO_BINS = {};

    /** The bins that have not been evicted. */
    final ArrayList<Bin> bins = new ArrayList<>(0); // or ensureCapacity may do nothing

    /** Laid out by {@link Bins}. It is {@link Bins#NO_AREA} while there are no bins. */
    long[] words = Bins.NO_AREA;

    /** Also has the evicted bins that the owner has not yet heard of. */
    private @Nullable Bin[] byKey = NO_BINS;

    /** Where the next bin can go. */
    private int end;

    /** The words that the bins need, without the gaps between them. */
    private int binWords;

    /** Makes the owner's next push or pop come to the lock, or lets them run again. */
    void stop(boolean stopped) {
        if (!bins.isEmpty()) {
            words[Bins.STOP] = stopped ? 1 : 0;
            VarHandle.fullFence();
        }
    }

    @Nullable
    Bin find(int key) {
        return key < byKey.length ? byKey[key] : null;
    }

    /** Returns the bin for {@code only}, if there is one; or, for null, all the bins. */
    List<Bin> binsOf(@Nullable Supply only) {
        if (only == null) {
            return bins;
        }
        Bin bin = find(only.shape.key());
        return bin != null && !bin.isEvicted() && bin.supply().equals(only) ? List.of(bin) : List.of();
    }

    /** While the owner runs, this is some recent state: a 64-bit JVM never reads a word in halves. */
    long state(Bin bin) {
        return words[Bins.stateOf(bin.key)];
    }

    /** Returns the block on top of a bin, or 0. */
    long top(Bin bin) {
        return words[Bin.top(state(bin))];
    }

    /** Returns the words that the array has for bins. */
    int room() {
        return bins.isEmpty() ? 0 : words.length - Bins.stateOf(byKey.length);
    }

    /** Adds a bin with no capacity. */
    void add(Bin bin) {
        bins.ensureCapacity(bins.size() + 1);
        if (bin.key >= byKey.length) {
            repack((bin.key | (KEYS_STEP - 1)) + 1, binWords);
        }
        bins.add(bin);
        byKey[bin.key] = bin;
        binWords += bin.words(0);
    }

    /** Gives a bin a larger capacity, unless that needs a new array and the bins would have more than {@code most}. */
    boolean enlarge(Bin bin, int capacity, int most) {
        if (end + bin.words(capacity) > words.length) {
            int needed = binWords + bin.words(capacity);
            if (needed > most) {
                return false;
            }
            repack(byKey.length, needed + needed / 2);
        }
        binWords += bin.words(capacity) - bin.words(bin.capacity);
        place(bin, words, capacity);
        return true;
    }

    /** Fills an empty bin with up to {@code wanted} blocks from its supply. */
    void refill(Bin bin, int wanted) {
        int count = bin.supply().refill(words, bin.base + 1, wanted);
        if (bin.width == 2) {
            bin.supply().addStateBytes(words, bin.base + 1, count);
        }
        setState(bin, state(bin) + (long) count * bin.width);
    }

    /** Gives the top {@code count} blocks of a bin to its supply, if that will have them. */
    void flush(Bin bin, int count) {
        long state = state(bin);
        setState(bin, state - (long) count * bin.width); // first, so that no failure can leave them in two places
        int from = Bin.top(state(bin)) + 1;
        gather(bin, from, words, from, count);
        if (!bin.supply().flush(words, from, count)) {
            if (bin.width == 2) {
                bin.supply().addStateBytes(words, from, count);
            }
            setState(bin, state);
        }
    }

    /** Returns a copy of a bin's blocks, as of its paused state. */
    long[] pausedBlocks(Bin bin) {
        long[] blocks = new long[bin.count(bin.pausedState)];
        gather(bin, bin.base + 1, blocks, 0, blocks.length);
        return blocks;
    }

    /** Takes out a bin whose blocks have gone. With the last goes the array, in which the stop word stays set. */
    void remove(Bin bin) {
        bin.markEvicted();
        bins.remove(bins.lastIndexOf(bin)); // from the end, where an eviction begins
        binWords -= bin.words(bin.capacity);
        words = bins.isEmpty() ? Bins.NO_AREA : words;
    }

    /** Returns whether, in the array that the owner last used, an evicted bin is not as its eviction found it. */
    boolean touchedEvicted(long[] used) {
        for (Bin bin : byKey) {
            if (bin != null && bin.isEvicted() && used[Bins.stateOf(bin.key)] != bin.pausedState) {
                return true;
            }
        }
        return false;
    }

    /** Wipes the states of the evicted bins. */
    void forgetEvicted() {
        byKey = bins.isEmpty() ? NO_BINS : byKey;
        for (Bin bin : byKey) {
            if (bin != null && bin.isEvicted()) {
                byKey[bin.key] = null;
                setState(bin, 0);
            }
        }
    }

    private void setState(Bin bin, long state) {
        int at = Bins.stateOf(bin.key);
        words[at + 1] = words[Bin.top(state)];
        words[at] = state;
    }

    /** Copies blocks out of a bin's words, leaving out the addresses of their state bytes. */
    private void gather(Bin bin, int from, long[] out, int at, int count) {
        if (bin.width == 1) {
            System.arraycopy(words, from, out, at, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            out[at + i] = words[from + 2 * i + 1];
        }
    }

    /**
     * Moves the bins to a new array, with states for {@code keys} and this much room. Bins grow into spare room with no
     * further check, so only a caller that has checked their size may ask for any.
     */
    private void repack(int keys, int room) {
        @Nullable Bin[] longer = Arrays.copyOf(byKey, keys);
        int start = Bins.stateOf(keys);
        long[] fresh = new long[Objects.checkIndex(start + Math.max(MIN_WORDS, room), Bins.TOP_MASK)];
        Arrays.fill(fresh, start, fresh.length, -1);
        fresh[Bins.KEYS] = keys;
        long[] old = words;
        words = fresh;
        byKey = longer;
        end = start;
        for (int i = 0; i < bins.size(); i++) {
            place(bins.get(i), old, bins.get(i).capacity);
        }
    }

    /** Puts a bin at the end, with the blocks and the count of allocations that it has in {@code from}. */
    private void place(Bin bin, long[] from, int capacity) {
        long state = from[Bins.stateOf(bin.key)];
        int used = bin.count(state) * bin.width;
        System.arraycopy(from, bin.base + 1, words, end + 1, used);
        bin.base = end;
        bin.capacity = capacity;
        end += bin.words(capacity);
        words[bin.base] = 0;
        words[end - 1] = 0;
        setState(bin, (state & ~Bins.TOP_MASK) | (bin.base + used));
    }
}
