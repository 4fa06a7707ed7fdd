package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;

import io.umem.internal.MallocHeap.SmallBlocks;
import java.util.Arrays;

/**
 * The keys that are set aside for an allocator's first malloc, so that a constant table leads from a size to a bin. They
 * follow those of the default size classes: one for each class, and then one for each grain of the default rule.
 */
final class MallocRow {
    private static final SmallBlocks RULE = SmallBlocks.DEFAULT;

    static final int FIRST_KEY = SizeClasses.DEFAULT.count() + 1;
    static final int END_KEY = keyOfSmall(Math.ceilDiv(RULE.limit() - 1, RULE.grain())) + 1;

    /** A class of its own, so that an allocator with no malloc does not pay for it. */
    private static final class Table {
        /** One for each size, since the limit for small blocks is odd and any arithmetic here shows in the traces. */
        static final byte[] KEYS = new byte[MAX_CLASS_SIZE];

        static {
            SizeClasses classes = SizeClasses.DEFAULT;
            for (int index = 0; index < classes.count(); index++) {
                Arrays.fill(
                        KEYS, index == 0 ? 0 : classes.size(index - 1), classes.size(index), (byte) keyOfClass(index));
            }
            for (int size = 1; size < RULE.limit(); size++) {
                KEYS[size - 1] = (byte) keyOfSmall(Math.ceilDiv(size, RULE.grain()));
            }
        }
    }

    private MallocRow() {}

    /** Makes the table, which must not wait for an allocation, when the Java heap may be full. */
    static void initialize() {
        var _ = keyOf(1);
    }

    /** Returns whether a rule rounds sizes as the table does. */
    static boolean suits(SmallBlocks rule) {
        return rule.limit() == RULE.limit() && rule.grain() == RULE.grain();
    }

    /** Returns the key for a size from 1 to the largest class. */
    static int keyOf(long size) {
        return Table.KEYS[(int) (size - 1 & (MAX_CLASS_SIZE - 1))] & 0xFF;
    }

    static int keyOfClass(int index) {
        return FIRST_KEY + index;
    }

    static int keyOfSmall(long grains) {
        return keyOfClass(SizeClasses.DEFAULT.count()) + (int) grains - 1;
    }
}
