package io.umem.netty;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;

class TallyTest {
    private static final int THREADS = ThreadSum.CELLS + 50;
    private static final int ADDITIONS = 2000;

    /** There are more threads than cells, so some collide; the second round inherits from the dead of the first. */
    @Test
    void noAdditionIsLostAmongCollidingDeadAndVirtualThreads() throws InterruptedException {
        ThreadSum tally = new ThreadSum();
        long expected = 0;
        for (Thread.Builder builder : List.of(Thread.ofPlatform(), Thread.ofPlatform(), Thread.ofVirtual())) {
            Phaser allStarted = new Phaser(THREADS);
            List<Thread> threads = new ArrayList<>();
            for (int i = 0; i < THREADS; i++) {
                threads.add(builder.start(() -> {
                    tally.add(-1);
                    allStarted.arriveAndAwaitAdvance();
                    for (int n = 0; n < ADDITIONS; n++) {
                        tally.add(3);
                    }
                }));
            }
            for (Thread thread : threads) {
                thread.join();
            }
            expected += THREADS * (3L * ADDITIONS - 1);
            assertThat(tally.sum()).isEqualTo(expected);
        }
    }
}
