package io.umem.slab.thread;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's array and the places of the bins in it. The caller holds the thread cache's lock and, to change
 * anything, is the owner. Whatever can run out of Java heap does so before anything has changed.
 */
final class BinArray {
    /** Fills the slots that hold no block, since 0 marks the ends of a bin. */
    private static final long VACANT = -1;

    private final ArrayList<Bin> bins = new ArrayList<>();
    private @Nullable Bin[] byKey;
    private long[] words;

    /** Where the next bin can go. */
    private int end;

    BinArray(int headerEnd, long owner) {
        byKey = new Bin[headerEnd / Bins.KEY_STEP];
        words = new long[headerEnd + 128];
        words[Bins.OWNER] = owner;
        words[Bins.HEADER_END] = headerEnd;
        end = headerEnd;
    }

    long[] words() {
        return words;
    }

    List<Bin> bins() {
        return bins;
    }

    @Nullable
    Bin find(int key) {
        int index = key / Bins.KEY_STEP;
        return index < byKey.length ? byKey[index] : null;
    }

    int count(Bin bin) {
        return bin.count(words[bin.key]);
    }

    void setCount(Bin bin, int count) {
        words[bin.key] = Bins.withTop(words[bin.key], bin.base + count);
    }

    /** Adds a bin with no capacity. */
    Bin add(Supply supply) {
        Bin bin = new Bin(supply);
        bins.ensureCapacity(bins.size() + 1);
        if (!Bins.covers(words, bin.key)) {
            int headerEnd = Math.min(bin.key + 32 * Bins.KEY_STEP, Bins.KEY_LIMIT);
            @Nullable Bin[] longer = Arrays.copyOf(byKey, headerEnd / Bins.KEY_STEP);
            repack(headerEnd, 0);
            byKey = longer;
        }
        bins.add(bin);
        byKey[bin.key / Bins.KEY_STEP] = bin;
        words[bin.key + 1] = supply.reciprocal();
        return bin;
    }

    void remove(Bin bin) {
        bins.remove(bin);
        byKey[bin.key / Bins.KEY_STEP] = null;
        words[bin.key] = 0;
        words[bin.key + 1] = 0;
    }

    /** Gives a bin another capacity, which holds all of its blocks. */
    void setCapacity(Bin bin, int capacity) {
        if (capacity > bin.room) {
            if (end + capacity + 2 > words.length) {
                repack((int) words[Bins.HEADER_END], capacity + 2);
            }
            end = move(bin, words, words, end, capacity);
        } else if (bin.base != 0) {
            Arrays.fill(words, bin.base + 1 + count(bin), bin.base + 1 + capacity, VACANT);
            words[bin.base + 1 + capacity] = 0;
        }
        bin.capacity = capacity;
    }

    /** Returns a copy of a bin's blocks, as of {@code state}. */
    long[] blocks(Bin bin, long state) {
        return Arrays.copyOfRange(words, bin.base + 1, bin.base + 1 + bin.count(state));
    }

    private void repack(int headerEnd, int extra) {
        int needed = extra;
        for (Bin bin : bins) {
            needed += bin.capacity + 2;
        }
        long[] fresh = new long[Math.min(headerEnd + 2 * needed, Bins.MAX_LENGTH)];
        System.arraycopy(words, 0, fresh, 0, (int) words[Bins.HEADER_END]);
        fresh[Bins.HEADER_END] = headerEnd;
        end = headerEnd;
        for (int i = 0; i < bins.size(); i++) {
            end = move(bins.get(i), words, fresh, end, bins.get(i).capacity);
        }
        words[Bins.OWNER] = 0;
        words = fresh;
    }

    /** Moves a bin to untouched words from {@code base} on, and returns where they end. */
    private static int move(Bin bin, long[] from, long[] to, int base, int capacity) {
        int count = bin.count(from[bin.key]);
        System.arraycopy(from, bin.base + 1, to, base + 1, count);
        Arrays.fill(to, base + 1 + count, base + 1 + capacity, VACANT);
        to[bin.key] = Bins.withTop(from[bin.key], base + count);
        bin.base = base;
        bin.room = capacity;
        return base + capacity + 2;
    }
}
