package io.umem.tests.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProducersAndConsumerTest extends OnBothBackends {
    private static final int PRODUCERS = 16;

    @ParameterizedTest(name = "{0} B, queues of {1}, thread caches of {2}")
    @CsvSource({"592, 1024, 1048576", "592, 1024, 32768", "592, 1024, 0", "20000, 48, 262144"})
    void aThreadThatOnlyFreesHoardsNothing(long size, int queueLength, long threadCache) {
        open("perthread_cache=" + threadCache);
        List<BlockingQueue<Stamped>> queues = Stream.<BlockingQueue<Stamped>>generate(
                        () -> new ArrayBlockingQueue<>(queueLength))
                .limit(PRODUCERS)
                .toList();
        int laps = 8;

        Threads.together(PRODUCERS + 1, number -> {
            if (number < PRODUCERS) {
                for (int i = 0; i < laps * queueLength; i++) {
                    queues.get(number).put(Stamped.alloc(umem, size));
                }
                return;
            }
            Threads.await("the peak is reached", () -> queues.stream().allMatch(q -> q.remainingCapacity() == 0));
            for (int half = 0; half < 2 * laps; half++) {
                for (BlockingQueue<Stamped> queue : queues) {
                    for (int i = 0; i < queueLength / 2; i++) {
                        queue.take().free();
                    }
                }
            }
        });

        long peakLive = size * queueLength * PRODUCERS;
        assertThat(umem.stats().peakCommittedBytes())
                .isBetween(peakLive, peakLive * 13 / 10 + (PRODUCERS + 1) * threadCache);
        assertThat(umem.stats().usedBytes()).isZero();
    }
}
