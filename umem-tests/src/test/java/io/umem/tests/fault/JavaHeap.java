package io.umem.tests.fault;

import java.util.ArrayList;
import java.util.List;

final class JavaHeap {
    private JavaHeap() {}

    /** Returns what keeps the Java heap full. */
    static List<byte[]> fill() {
        List<byte[]> ballast = new ArrayList<>(100_000);
        for (int size = 1 << 16; size > 0; size /= 2) {
            try {
                while (true) {
                    ballast.add(new byte[size]);
                }
            } catch (OutOfMemoryError full) {
                // Smaller pieces may still fit.
            }
        }
        return ballast;
    }
}
