package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** No test here reaps, ticks or collects garbage before it looks at the footprint. */
class ShortLivedThreadsTest extends OnBothBackends {
    private static final long SIZE = 8 * KIB;

    @BeforeEach
    void open() {
        open("");
    }

    /** There are more threads than the table of thread caches has slots. */
    @Test
    void threadsThatAllocateAndExitStrandNothing() {
        long[] blocks = new long[100];

        assertFlat(4500, 3 * MIB, () -> {
            Threads.run(() -> Arrays.setAll(blocks, i -> numbered(umem.alloc(SIZE), i)));
            for (int i = 0; i < blocks.length; i++) {
                if (umem.segment(blocks[i], SIZE).get(JAVA_LONG, 0) != i) {
                    throw new AssertionError("block " + i + " has another owner");
                }
                umem.free(blocks[i], SIZE);
            }
        });
    }

    @Test
    void norDoThreadsThatFreeAndExit() {
        assertFlat(300, 3 * MIB, () -> {
            held.alloc(100, SIZE);
            Threads.run(held::freeAll);
        });
    }

    @Test
    void norDoThreadsThatComeAndGoInWaves() {
        int wave = 16;

        assertFlat(
                30,
                wave * MIB,
                () -> Threads.together(wave, _ -> {
                    Holdings own = new Holdings(umem);
                    own.alloc(40, SIZE);
                    own.freeAll();
                }));
    }

    @Test
    void norDoThreadsThatComeAndGoAmongManyThatStay() {
        try (Threads.Idlers _ =
                Threads.idleAfter(100, () -> Stamped.alloc(umem, 64).free())) {
            assertFlat(
                    300,
                    6 * MIB,
                    () -> Threads.run(() -> {
                        held.alloc(40, SIZE);
                        held.freeAll();
                    }));
        }
    }

    private long numbered(long block, int number) {
        umem.segment(block, SIZE).set(JAVA_LONG, 0, number);
        return block;
    }

    private void assertFlat(int rounds, long most, Runnable round) {
        for (int i = 0; i < rounds; i++) {
            round.run();
        }

        assertThat(umem.stats().peakCommittedBytes()).isLessThan(most);
        assertThat(umem.stats().threads()).hasSizeLessThan(150);
        assertThat(umem.stats().usedBytes()).isZero();
    }
}
