package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Census;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Setup;
import io.umem.tests.contract.Threads;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** As in C, an interrupt means nothing to the allocator: no call fails or hangs for it, and none swallows it. */
class InterruptTest {
    @ParameterizedTest
    @CsvSource({"SBRK, false", "SBRK, true", "MMAP_AUDIT_NO_THREAD_CACHE, false", "REGION_LITE_NO_MAGAZINES, true"})
    void anInterruptedThreadIsServedAndStaysInterrupted(Setup setup, boolean virtual) {
        Executable interrupted = () -> {
            Thread.currentThread().interrupt();
            Umem umem = setup.builder().options("reap_interval=10").build();
            Script script = new Script(umem);

            script.run();
            assertSound(umem);
            script.finish();
            closeEmpty(umem);

            assertThat(script.caught()).isEmpty();
            assertThat(script.refusals()).isZero();
            assertThat(Thread.currentThread().isInterrupted()).isTrue();
        };

        Threads.start(virtual ? Thread.ofVirtual() : Thread.ofPlatform().daemon(), interrupted)
                .join();
    }

    @Test
    void aStormOfInterruptsLosesNothingAndDoesNotStopMaintenance() {
        Set<Thread> others = Threads.ofTheLibrary();
        Umem umem = Allocators.builder("concurrency=1")
                .reapInterval(Duration.ofMillis(2))
                .build();
        Set<Thread> victims = Threads.ofTheLibrary();
        victims.removeAll(others);
        List<Threads.Errand> workers = IntStream.range(0, 4)
                .mapToObj(number -> Threads.start(
                        number % 2 == 0
                                ? Thread.ofVirtual()
                                : Thread.ofPlatform().daemon(),
                        () -> churn(umem, number)))
                .toList();
        workers.forEach(worker -> victims.add(worker.thread()));

        Threads.await("the work is done", () -> {
            victims.forEach(Thread::interrupt);
            return workers.stream().noneMatch(worker -> worker.thread().isAlive());
        });
        workers.forEach(Threads.Errand::join);

        Threads.await("maintenance has given all back", () -> umem.stats().reservedBytes() == 0);
        closeEmpty(umem);
    }

    @Test
    void closingACacheWaitsForItsDestructorsThoughInterrupted() {
        Census census = new Census();
        Semaphore gate = new Semaphore(0);
        Umem umem = Allocators.open("");
        ObjectCache cache = umem.cache("slow", 64)
                .constructor(census)
                .destructor(buffer -> {
                    gate.acquireUninterruptibly();
                    census.destroy(buffer);
                })
                .build();
        cache.free(cache.alloc());
        Threads.Errand reaper = Threads.start(umem::reap);
        Threads.await("the destructor runs", gate::hasQueuedThreads);

        Threads.Errand closer = Threads.start(() -> {
            Thread.currentThread().interrupt();
            cache.close();
            assertThat(census.alive()).isZero();
            assertThat(Thread.currentThread().isInterrupted()).isTrue();
        });
        Threads.await(
                "the closer waits",
                () -> !closer.thread().isAlive()
                        || Arrays.stream(closer.thread().getStackTrace())
                                .anyMatch(frame -> frame.getMethodName().equals("awaitDestructors")));
        gate.release();

        closer.join();
        reaper.join();
        closeEmpty(umem);
    }

    private static void churn(Umem umem, int seed) {
        Random own = new Random(seed);
        Holdings mine = new Holdings(umem);
        for (int step = 1; step <= 5000; step++) {
            mine.alloc(sizeBetween(8, step % 100 == 0 ? MIB : 4 * KIB, own));
            if (mine.count() > 100) {
                mine.freeOne(own);
            }
            if (step % 500 == 0) {
                umem.reap();
                var _ = Thread.interrupted();
            }
        }
        mine.freeAll();
    }
}
