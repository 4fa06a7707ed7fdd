package io.umem.bench.program;

import java.util.SplittableRandom;

/** A cycle of sizes that are spread evenly over the powers of two from 16 to 1,023 bytes. Their mean is 252. */
final class SmallSizes {
    /** Too long for a branch predictor to learn. */
    static final int CYCLE = 1 << 16;

    private final char[] sizes;

    SmallSizes() {
        this(CYCLE);
    }

    /** Draws a cycle whose length is a power of two. */
    SmallSizes(int length) {
        SplittableRandom random = new SplittableRandom(1994);
        sizes = new char[length];
        for (int i = 0; i < length; i++) {
            int power = 16 << random.nextInt(6);
            sizes[i] = (char) (power + random.nextInt(power));
        }
    }

    int at(int position) {
        return sizes[position & (sizes.length - 1)];
    }
}
