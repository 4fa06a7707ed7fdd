package io.umem.bench.probe;

import io.umem.Umem;
import io.umem.bench.allocator.Memory;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Fills 256 MiB, keeps a random block in 50, frees the rest and reaps. The arguments are the backend, and the least and
 * the greatest size.
 */
public final class PinningProbe {
    private static final int BYTES = 256 << 20;
    private static final int ONE_KEPT_IN = 50;

    private PinningProbe() {}

    public static void main(String[] args) {
        Umem umem = Probe.umemOn(args[0]);
        int least = Integer.parseInt(args[1]);
        int greatest = Integer.parseInt(args[2]);
        int[] sizes = new SplittableRandom(1)
                .ints(2L * BYTES / (least + greatest), least, greatest + 1)
                .toArray();
        long[] blocks = Arrays.stream(sizes)
                .mapToLong(size -> Memory.touch(umem.alloc(size)))
                .toArray();
        int[] order = Probe.shuffled(sizes.length);
        long live = 0;
        for (int i = 0; i < order.length; i++) {
            if (i % ONE_KEPT_IN == 0) {
                live += sizes[order[i]];
            } else {
                umem.free(blocks[order[i]], sizes[order[i]]);
            }
        }
        umem.reap();
        Probe.print("pinned", (double) umem.stats().committedBytes() / live);
    }
}
