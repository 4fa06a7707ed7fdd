package io.umem.slab.heap;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageBitsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 64, 65, 256})
    void agreesWithABitSet(int size) {
        Random random = new Random(size);
        PageBits bits = new PageBits(size);
        BitSet model = new BitSet();
        for (int step = 0; step < 1000; step++) {
            int from = random.nextInt(size + 1);
            int to = random.nextInt(from, size + 1);
            BitSet part = model.get(from, to);
            assertThat(new int[] {
                        bits.count(from, to), bits.next(true, from, to), bits.next(false, from, to), bits.end(from, to)
                    })
                    .isEqualTo(new int[] {
                        part.cardinality(),
                        part.isEmpty() ? to : from + part.nextSetBit(0),
                        from + part.nextClearBit(0),
                        from + part.length()
                    });
            if (step % 100 == 99) {
                bits.clearAll();
                model.clear();
            } else if (random.nextBoolean()) {
                bits.set(from, to);
                model.set(from, to);
            } else {
                bits.clear(from, to);
                model.clear(from, to);
            }
        }
    }
}
