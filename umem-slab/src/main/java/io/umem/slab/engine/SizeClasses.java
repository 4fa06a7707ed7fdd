package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import io.umem.internal.Settings.SizeEdit;
import io.umem.internal.UmemLog;
import io.umem.slab.heap.Heap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The sizes that small requests are rounded up to: 8, multiples of 16 up to 128, then eight to each doubling. A class's
 * blocks are aligned to the largest power of two that divides its size, up to the page.
 */
final class SizeClasses {
    private static final int MAX_CLASSES = 255;

    private final int[] sizes;
    private final long pageSize;

    /** Applies the edits in order. The largest class cannot be removed, so every small size has one. */
    SizeClasses(List<SizeEdit> edits, long pageSize) {
        this.pageSize = pageSize;
        BitSet classes = new BitSet();
        classes.set(8);
        for (int size = 16; size <= MAX_CLASS_SIZE; size += Math.max(16, Integer.highestOneBit(size) / 8)) {
            classes.set(size);
        }
        boolean tooMany = false;
        for (SizeEdit edit : edits) {
            int size = edit.size() <= 8 ? 8 : (int) Heap.roundUp(edit.size(), 16);
            if (edit.action() == SizeEdit.Action.CLEAR) {
                classes.clear();
            } else if (edit.action() == SizeEdit.Action.REMOVE) {
                classes.clear(size);
            } else if (classes.get(size) || classes.cardinality() < MAX_CLASSES) {
                classes.set(size);
            } else {
                tooMany = true;
            }
            classes.set(MAX_CLASS_SIZE);
        }
        if (tooMany) {
            UmemLog.warn("size_add: sizes were ignored, since there can be no more than " + MAX_CLASSES + " classes");
        }
        sizes = new int[classes.cardinality()];
        for (int index = 0, size = 0; index < sizes.length; index++) {
            size = classes.nextSetBit(size + 1);
            sizes[index] = size;
        }
    }

    /** Returns the alignment that a block of {@code size} is promised. */
    static long naturalAlignment(long size, long pageSize) {
        return (size & (pageSize - 1)) == 0 ? pageSize : size % 64 == 0 ? 64 : size <= 8 ? 8 : 16;
    }

    /** Returns whether {@code size} is from 1 to the largest class. */
    static boolean isSmall(long size) {
        return Long.compareUnsigned(size - 1, MAX_CLASS_SIZE) < 0;
    }

    int count() {
        return sizes.length;
    }

    int size(int index) {
        return sizes[index];
    }

    /**
     * Returns the first class that holds {@code size} and is aligned as asked, or -1 if the block is a large one. Sizes
     * that round up to the same multiple of 8 have the same class.
     */
    int indexOf(long size, long alignment) {
        if (!isSmall(size) || alignment > Math.min(pageSize, MAX_CLASS_SIZE)) {
            return -1;
        }
        long rounded = Heap.roundUp(size, 8);
        long mask = Math.max(alignment, naturalAlignment(rounded, pageSize)) - 1;
        int found = Arrays.binarySearch(sizes, (int) rounded);
        int index = found >= 0 ? found : -found - 1;
        while ((sizes[index] & mask) != 0) {
            index++;
        }
        return index;
    }
}
