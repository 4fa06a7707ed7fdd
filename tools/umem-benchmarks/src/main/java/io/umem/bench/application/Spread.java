package io.umem.bench.application;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sizes that are spread exactly evenly over the orders of magnitude, so that no run is lucky in its few large ones. */
final class Spread {
    private Spread() {}

    /** Returns {@code count} sizes that rise by a constant factor from {@code least} to {@code most}. */
    static IntStream of(int count, int least, int most) {
        return IntStream.range(0, count).map(i ->
                (int) Math.round(least * Math.pow((double) most / least, i / (count - 1.0))));
    }

    static int[] shuffled(IntStream sizes, long seed) {
        List<Integer> list = sizes.boxed().collect(Collectors.toList());
        Collections.shuffle(list, new Random(seed));
        return list.stream().mapToInt(Integer::intValue).toArray();
    }
}
