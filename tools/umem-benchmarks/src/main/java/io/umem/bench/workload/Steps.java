package io.umem.bench.workload;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Seeded sequences of replacements, each packed in a long so that a step costs one sequential load.
 *
 * <pre>
 *  63      48 47          24 23           0
 * |   slot   |   old size   |   new size   |
 * </pre>
 *
 * A sequence is a cycle: the old size at a slot's first step is the new size at its last.
 */
public final class Steps {
    /** The length of a sequence, which is too long for a branch predictor to learn. */
    public static final int COUNT = 1 << 16;

    private static final int SIZE_BITS = 24;
    private static final int SIZE_MASK = (1 << SIZE_BITS) - 1;
    private static final int SLOT_SHIFT = 2 * SIZE_BITS;

    private Steps() {}

    /** Draws steps that visit every slot, with sizes uniform from {@code minSize} to {@code maxSize} inclusive. */
    public static long[] draw(int slots, int minSize, int maxSize, long seed) {
        if (slots > COUNT || maxSize > SIZE_MASK) {
            throw new IllegalArgumentException(slots + " slots of up to " + maxSize + " bytes do not fit in a step");
        }
        SplittableRandom random = new SplittableRandom(seed);
        long[] steps = new long[COUNT];
        int[] sizes = new int[slots];
        for (int i = 0; i < COUNT; i++) {
            int slot = i < slots ? i : random.nextInt(slots);
            int other = random.nextInt(i + 1); // shuffles as it goes, which scatters the first visits
            steps[i] = steps[other];
            steps[other] = ((long) slot << SLOT_SHIFT) | random.nextInt(minSize, maxSize + 1);
        }
        for (long step : steps) {
            sizes[slot(step)] = size(step);
        }
        for (int i = 0; i < COUNT; i++) {
            int slot = slot(steps[i]);
            steps[i] |= (long) sizes[slot] << SIZE_BITS;
            sizes[slot] = size(steps[i]);
        }
        return steps;
    }

    /** Returns the size of each slot's block just before step {@code position}. */
    public static int[] sizesBefore(long[] steps, int position) {
        int[] sizes = new int[Arrays.stream(steps).mapToInt(Steps::slot).max().orElseThrow() + 1];
        for (int i = 0; i < steps.length; i++) {
            long step = steps[(position + i) % steps.length];
            sizes[slot(step)] = size(step);
        }
        return sizes;
    }

    public static int slot(long step) {
        return (int) (step >>> SLOT_SHIFT);
    }

    public static int oldSize(long step) {
        return (int) (step >>> SIZE_BITS) & SIZE_MASK;
    }

    public static int size(long step) {
        return (int) step & SIZE_MASK;
    }
}
