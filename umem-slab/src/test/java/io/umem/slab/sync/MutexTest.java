package io.umem.slab.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MutexTest {
    private final Mutex lock = new Mutex();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWaiterGetsTheLockOnlyOnceItIsFreeAndKeepsItsInterrupt(boolean virtual) {
        assertThat(lock.lock()).as("had to wait").isFalse();
        try (Worker waiter = virtual ? new Worker(Thread.ofVirtual()) : new Worker()) {
            Future<List<Boolean>> waitedAndInterrupted = waiter.startUntil("lockSlowly", () -> {
                Thread.currentThread().interrupt();
                return List.of(lock.lock(), Thread.interrupted());
            });
            assertThat(waitedAndInterrupted).isNotDone();
            lock.unlock();
            assertThat(Worker.result(waitedAndInterrupted)).containsExactly(true, true);
        }
        assertThat(lock.tryLock()).isFalse();
    }
}
