package io.umem.slab.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.slab.Worker;
import java.lang.reflect.Field;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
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

    @Test
    void aThreadThatHasWaitedLongGoesBeforeOneThatTakesTheLockAgain() throws ReflectiveOperationException {
        Field starving = Mutex.class.getDeclaredField("starving");
        starving.setAccessible(true);
        lock.lock();
        try (Worker waiter = new Worker()) {
            Future<Boolean> waited = waiter.startUntil("lockSlowly", lock::lock);
            while (!starving.getBoolean(lock)) {
                Thread.onSpinWait();
            }

            lock.unlock();

            assertThat(lock.tryLock()).isFalse();
            assertThat(Worker.result(waited)).isTrue();
        }
        lock.unlock();
        assertThat(lock.tryLock()).isTrue();
    }
}
