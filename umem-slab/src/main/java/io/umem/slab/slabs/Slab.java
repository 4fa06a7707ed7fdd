package io.umem.slab.slabs;

import io.umem.internal.NativeMemory;
import io.umem.slab.heap.Heap;
import io.umem.slab.heap.Purge;
import io.umem.vmem.internal.Segment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One segment of the heap, cut into as many blocks as fit. What changes is guarded by the layer's lock.
 *
 * <pre>
 * | colour | block 0 | block 1 | ... | block count-1 | rest |      colour + rest &lt; one block
 * ^ start  ^ first
 * </pre>
 */
public final class Slab extends Tenant {
    private final SlabLayer layer;
    private final long blockSize;

    /** A set bit is a free block. */
    private final long[] free;

    final Segment segment;
    private final long start;

    /** The blocks' state bytes, in an exact cache. */
    final @Nullable Segment stateBytes;

    private int taken;

    /** No word before this one has a free block. */
    private int lowestWord;

    /** The pages under all blocks before this one are committed. Blocks are taken lowest first to keep it high. */
    private int committedBlocks;

    /** False only if no whole page of the slab is both free and committed. */
    boolean mayHaveSpare = true;

    /** The layer's epoch when a block was last taken. */
    int epoch;

    @Nullable
    SlabList list;

    @Nullable
    Slab previous;

    @Nullable
    Slab next;

    Slab(SlabLayer layer, Segment segment, long colour, int count, long committedBytes, @Nullable Segment stateBytes) {
        super(layer.shape(), segment.start() + colour, count, stateBytes == null ? 0 : stateBytes.start());
        this.layer = layer;
        this.segment = segment;
        start = segment.start();
        this.stateBytes = stateBytes;
        blockSize = layer.shape().size();
        committedBlocks = (int) Math.min(count, (committedBytes - colour) / blockSize);
        free = new long[(count + 63) >>> 6];
        Arrays.fill(free, -1L);
        free[free.length - 1] = -1L >>> -count;
    }

    public SlabLayer layer() {
        return layer;
    }

    public long blockSize() {
        return blockSize;
    }

    /** Returns the index of the block that contains {@code address}, or -1. */
    public int indexOf(long address) {
        long offset = address - first;
        return offset >= 0 && offset / blockSize < count ? (int) (offset / blockSize) : -1;
    }

    public long addressOf(int index) {
        return first + index * blockSize;
    }

    /**
     * Returns whether a block that is out of the slab starts at {@code address}. It may be called with no lock: while a
     * block is out, its own bit stays clear whatever happens to the others.
     */
    public boolean isTaken(long address) {
        long index = indexAt(address);
        return has(index) && (free[(int) (index >>> 6)] & (1L << index)) == 0;
    }

    /** Returns whether a caller may hold a block at {@code address}. In an exact cache, the answer is certain. */
    public boolean mayBeHeld(long address) {
        return isTaken(address) && (states == 0 || NativeMemory.getByte(stateByte(indexAt(address))) != 0);
    }

    /** Notes that a caller now holds a taken block, or no longer does. Only an exact cache keeps that. */
    public void setHeld(long address, boolean held) {
        if (states != 0) {
            NativeMemory.putByte(stateByte(indexAt(address)), held ? (byte) 1 : 0);
        }
    }

    /** With no lock, this is an estimate. */
    public int taken() {
        return taken;
    }

    @Override
    long start() {
        return start;
    }

    @Override
    long end() {
        return addressOf(count - 1) + 1;
    }

    int count() {
        return count;
    }

    boolean isFull() {
        return taken == count;
    }

    boolean isHalfFree() {
        return taken <= count / 2;
    }

    /** Takes up to {@code wanted} of the lowest free blocks, the lowest last; or none if their pages cannot be had. */
    int take(long[] out, int at, int wanted, Heap heap) {
        int n = Math.min(wanted, count - taken);
        int word = lowestWord;
        long bits = free[word];
        int index = 0;
        for (int i = n - 1; i >= 0; i--) {
            while (bits == 0) {
                bits = free[++word];
            }
            index = (word << 6) + Long.numberOfTrailingZeros(bits);
            bits &= bits - 1;
            out[at + i] = first + index * blockSize;
        }
        if (index >= committedBlocks) {
            if (!heap.commit(segment, addressOf(committedBlocks), addressOf(index + 1))) {
                return 0;
            }
            committedBlocks = index + 1;
        }
        Arrays.fill(free, lowestWord, word, 0);
        free[word] = bits;
        lowestWord = word;
        taken += n;
        return n;
    }

    /** Takes a free block that needs no new page, and returns 1, or else 0. A purge leaves those at the ends of each gap. */
    int takeCommitted(long[] out, int at, Heap heap) {
        for (int from = next(true, 0), to; from < count; from = next(true, to)) {
            to = next(false, from);
            int index = isCommitted(from, heap) ? from : isCommitted(to - 1, heap) ? to - 1 : -1;
            if (index >= 0) {
                out[at] = addressOf(index);
                free[index >>> 6] &= ~(1L << index);
                taken++;
                return 1;
            }
        }
        return 0;
    }

    private boolean isCommitted(int index, Heap heap) {
        return heap.isCommitted(segment, addressOf(index), addressOf(index + 1));
    }

    /** Takes back blocks until one is not a taken block of this slab, and returns how many. */
    int give(long[] blocks, int from, int to) {
        long[] words = free;
        int lowest = lowestWord;
        int at = from;
        for (; at < to; at++) {
            long index = indexAt(blocks[at]);
            int word = (int) (index >>> 6);
            if (!has(index) || (words[word] & 1L << index) != 0) {
                break;
            }
            words[word] |= 1L << index;
            lowest = Math.min(lowest, word);
        }
        lowestWord = lowest;
        taken -= at - from;
        mayHaveSpare |= at > from;
        return at - from;
    }

    /**
     * Adds the whole pages that no taken block touches to a purge, and returns false if some were left. It holds no
     * lock: the slab is on no list that blocks are taken from, so a block that is seen to be free stays so.
     */
    boolean purge(Purge purge, long pageSize) {
        boolean complete = true;
        for (int from = next(true, 0); from < count; ) {
            int to = next(false, from);
            long low = from == 0 ? start : addressOf(from);
            long high = to == count ? start + segment.size() : addressOf(to);
            if (Heap.roundUp(low, pageSize) + pageSize <= high) {
                committedBlocks = Math.min(committedBlocks, from);
                complete &= purge.add(segment, low, high);
            }
            from = next(true, to);
        }
        return complete;
    }

    /** Returns what is wrong with this slab's records, or null. */
    @Nullable
    String verify(Heap heap) {
        int freeBlocks = Arrays.stream(free).mapToInt(Long::bitCount).sum();
        if (freeBlocks != count - taken || next(true, 0) < Math.min(count, lowestWord << 6)) {
            return "its bitmap has " + freeBlocks + " of " + count + " blocks free, and its count " + taken + " taken";
        }
        for (int from = next(false, 0); from < count; ) {
            int to = next(true, from);
            if (!heap.isCommitted(segment, addressOf(from), addressOf(to))) {
                return "a taken block lies on a page that is not committed";
            }
            from = next(false, to);
        }
        return null;
    }

    /** Returns the first block from {@code from} on that is free, or that is taken, or else the count. */
    private int next(boolean isFree, int from) {
        long mask = -1L << from;
        for (int word = from >>> 6; word < free.length; word++, mask = -1L) {
            long bits = (isFree ? free[word] : ~free[word]) & mask;
            if (bits != 0) {
                return Math.min(count, (word << 6) + Long.numberOfTrailingZeros(bits));
            }
        }
        return count;
    }
}
