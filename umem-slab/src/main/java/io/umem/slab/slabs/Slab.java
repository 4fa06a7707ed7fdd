package io.umem.slab.slabs;

import io.umem.slab.heap.Heap;
import io.umem.vmem.internal.Segment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One segment of the heap, cut into as many blocks as fit. What changes is guarded by the layer's lock.
 *
 * <pre>
 * | colour | block 0 | block 1 | ... | block count-1 | rest |      colour + rest &lt; one block
 * ^ start  ^ first                   ^ last
 * </pre>
 */
public final class Slab {
    private final SlabLayer layer;
    private final long first;
    private final int count;

    /** The bytes in all the blocks. */
    private final long length;

    /** A set bit is a free block. */
    private final long[] free;

    final Segment segment;

    /** The block's tags, from the last block to the first, or null in a cache with none. */
    final @Nullable Segment tags;

    private final long tagBase;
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
    Slab previous;

    @Nullable
    Slab next;

    Slab(SlabLayer layer, Segment segment, long colour, int count, @Nullable Segment tags) {
        this.layer = layer;
        this.segment = segment;
        this.count = count;
        this.tags = tags;
        length = count * layer.blockSize();
        first = segment.start() + colour;
        tagBase = tags == null ? 0 : tags.start();
        free = new long[(count + 63) >>> 6];
        Arrays.fill(free, -1L);
        free[free.length - 1] = -1L >>> -count;
    }

    public SlabLayer layer() {
        return layer;
    }

    /** Returns the index of the block that contains {@code address}, or -1. */
    public int indexOf(long address) {
        long offset = address - first;
        return Long.compareUnsigned(offset, length) >= 0 ? -1 : layer.divide(offset);
    }

    public long addressOf(int index) {
        return first + index * layer.blockSize();
    }

    /** May be called with no lock: while a block is held, its own bit stays clear whatever happens to the others. */
    public boolean isTaken(int index) {
        return (free[index >>> 6] & (1L << index)) == 0;
    }

    /** Returns the address of a block's tag, in a tagged cache. */
    public long tagOf(int index) {
        return tagBase + (count - 1 - index);
    }

    /** With no lock, this is an estimate. */
    public int taken() {
        return taken;
    }

    int count() {
        return count;
    }

    boolean isFull() {
        return taken == count;
    }

    /** Takes up to {@code wanted} of the lowest free blocks, or none if their pages cannot be committed. */
    int take(long[] out, int offset, int wanted, Heap heap) {
        int n = Math.min(wanted, count - taken);
        int word = lowestWord;
        long bits = free[word];
        int index = 0;
        for (int i = 0; i < n; i++) {
            while (bits == 0) {
                bits = free[++word];
            }
            index = (word << 6) + Long.numberOfTrailingZeros(bits);
            bits &= bits - 1;
            out[offset + i] = addressOf(index);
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

    /** Returns whether the next block can be taken without committing a page. */
    boolean hasCommittedBlock(Heap heap) {
        int index = next(true, lowestWord << 6);
        return index < committedBlocks || heap.isCommitted(segment, addressOf(index), addressOf(index + 1));
    }

    /** Takes back blocks until one is not a taken block of this slab, and returns how many. */
    int give(long[] blocks, int from, int to) {
        long size = layer.blockSize();
        long[] words = free;
        int lowest = lowestWord;
        int at = from;
        for (; at < to; at++) {
            int index = indexOf(blocks[at]);
            if (index < 0 || first + index * size != blocks[at] || (words[index >>> 6] & 1L << index) != 0) {
                break;
            }
            words[index >>> 6] |= 1L << index;
            lowest = Math.min(lowest, index >>> 6);
        }
        lowestWord = lowest;
        taken -= at - from;
        mayHaveSpare |= at > from;
        return at - from;
    }

    /** Purges the whole pages that no taken block touches. */
    void purge(Heap heap) {
        for (int from = next(true, 0); from < count; ) {
            int to = next(false, from);
            long start = from == 0 ? segment.start() : addressOf(from);
            long end = to == count ? segment.start() + segment.size() : addressOf(to);
            if (Heap.roundUp(start, heap.pageSize()) + heap.pageSize() <= end) {
                committedBlocks = Math.min(committedBlocks, from);
                heap.purge(segment, start, end);
            }
            from = next(true, to);
        }
        mayHaveSpare = false;
    }

    /** Returns what is wrong with this slab's records, or null. */
    @Nullable
    String verify(Heap heap) {
        int freeBlocks = Arrays.stream(free).mapToInt(Long::bitCount).sum();
        if (freeBlocks != count - taken || taken == 0 || next(true, 0) < Math.min(count, lowestWord << 6)) {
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
