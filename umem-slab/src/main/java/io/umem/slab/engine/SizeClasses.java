package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import io.umem.internal.Log;
import io.umem.internal.Settings.SizeEdit;
import io.umem.slab.heap.Heap;
import io.umem.slab.slabs.PlainTable;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The sizes that small requests are rounded up to: 8, multiples of 16 up to 128, then eight to each doubling. A class's
 * blocks are aligned to the largest power of two that divides its size, up to the page.
 */
final class SizeClasses {
    /** A table entry is a byte: the class's index plus one, which for the default classes is also its key. */
    private static final int MAX_CLASSES = 255;

    static final SizeClasses DEFAULT = new SizeClasses(defaultSizes(), 4096);

    /** A constant, so that it needs no bounds check. It beats working the class out, which takes 13 instructions. */
    private static final byte[] DEFAULT_KEYS = DEFAULT.table;

    private static final long[] DEFAULT_MULTIPLIERS = new long[MAX_CLASSES + 1];

    static {
        for (int index = 0; index < DEFAULT.count(); index++) {
            DEFAULT_MULTIPLIERS[index + 1] = PlainTable.multiplier(DEFAULT.size(index));
        }
    }

    private final int[] sizes;

    /** One entry for every 8 bytes of size. */
    private final byte[] table = new byte[MAX_CLASS_SIZE / 8];

    private SizeClasses(NavigableSet<Integer> classes, long pageSize) {
        sizes = classes.stream().mapToInt(Integer::intValue).toArray();
        for (int size = 8, index = 0; size <= MAX_CLASS_SIZE; size += 8) {
            while (sizes[index] < size) {
                index++;
            }
            table[size / 8 - 1] = (byte) (1 + firstAligned(index, naturalAlignment(size, pageSize)));
        }
    }

    /** Applies the edits in order. The largest class cannot be removed, so every small size has one. */
    static SizeClasses of(List<SizeEdit> edits, long pageSize) {
        if (edits.isEmpty()) {
            return DEFAULT; // each multiple of a page is aligned to it, whatever the page size
        }
        NavigableSet<Integer> classes = defaultSizes();
        boolean tooMany = false;
        for (SizeEdit edit : edits) {
            int size = edit.size() <= 8 ? 8 : (int) Heap.roundUp(edit.size(), 16);
            switch (edit.action()) {
                case CLEAR -> classes.clear();
                case REMOVE -> classes.remove(size);
                case ADD -> tooMany |= classes.add(size) && classes.size() > MAX_CLASSES && classes.remove(size);
            }
            classes.add(MAX_CLASS_SIZE);
        }
        if (tooMany) {
            Log.warn("size_add: sizes were ignored, since there can be no more than " + MAX_CLASSES + " classes");
        }
        return new SizeClasses(classes, pageSize);
    }

    /** Returns the alignment that a block of {@code size} is promised. */
    static long naturalAlignment(long size, long pageSize) {
        return size % pageSize == 0 ? pageSize : size % 64 == 0 ? 64 : size <= 8 ? 8 : 16;
    }

    /** Returns whether {@code size} is from 1 to the largest class. */
    static boolean isSmall(long size) {
        return Long.compareUnsigned(size - 1, MAX_CLASS_SIZE) < 0;
    }

    /** Returns the key of a small size's class, among the default classes. */
    static int defaultKeyOf(long size) {
        return DEFAULT_KEYS[(int) ((size - 1 & (MAX_CLASS_SIZE - 1)) >>> 3)] & 0xFF;
    }

    static long defaultMultiplierOf(int key) {
        return DEFAULT_MULTIPLIERS[key];
    }

    boolean isDefault() {
        return equals(DEFAULT);
    }

    int count() {
        return sizes.length;
    }

    int size(int index) {
        return sizes[index];
    }

    int indexOf(long size) {
        return (table[((int) size - 1) >>> 3] & 0xFF) - 1;
    }

    /** Returns the first class that holds {@code size} and is aligned as asked, or -1 if the block is a large one. */
    int indexOf(long size, long alignment, long pageSize) {
        return isSmall(size) && alignment <= Math.min(pageSize, MAX_CLASS_SIZE)
                ? firstAligned(indexOf(size), Math.max(alignment, naturalAlignment(size, pageSize)))
                : -1;
    }

    private int firstAligned(int from, long alignment) {
        int index = from;
        while ((sizes[index] & (alignment - 1)) != 0) {
            index++;
        }
        return index;
    }

    private static NavigableSet<Integer> defaultSizes() {
        NavigableSet<Integer> sizes = new TreeSet<>(List.of(8));
        for (int size = 16; size <= MAX_CLASS_SIZE; size += Math.max(16, Integer.highestOneBit(size) / 8)) {
            sizes.add(size);
        }
        return sizes;
    }
}
