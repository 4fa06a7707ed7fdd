package io.umem.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.internal.os.Platform;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class CarrierTest {
    private static final long AN_HOUR = Duration.ofHours(1).toNanos();
    private static final Set<Thread.State> BLOCKED = EnumSet.of(Thread.State.WAITING, Thread.State.TIMED_WAITING);

    @Test
    void aVirtualThreadThatParksGivesUpItsCarrier() throws InterruptedException {
        assertThat(keepsItsCarrierIn(() -> LockSupport.parkNanos(AN_HOUR))).isFalse();
    }

    @Test
    void itKeepsItsCarrierWhilePinned() throws InterruptedException {
        assertThat(keepsItsCarrierIn(() -> Carrier.pinned(() -> {
                    LockSupport.parkNanos(AN_HOUR);
                    return true;
                })))
                .isTrue();
    }

    @Test
    void itKeepsItsCarrierInANap() throws InterruptedException {
        assertThat(keepsItsCarrierIn(() -> Carrier.nap(AN_HOUR))).isTrue();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void virtualThreadsHaveTheSameIdJustIfTheyHaveTheSameCarrier() throws Exception {
        var _ = Platform.pageSize(); // which links the system's functions
        Set<Map.Entry<String, Long>> pairs = new HashSet<>();
        for (int i = 0; i < 200; i++) {
            FutureTask<Map.Entry<String, Long>> task = new FutureTask<>(() -> Carrier.pinned(
                    () -> Map.entry(Thread.currentThread().toString().split("@", -1)[1], Carrier.id())));
            Thread.startVirtualThread(task);
            pairs.add(task.get());
        }
        assertThat(pairs).extracting(Map.Entry::getKey).doesNotHaveDuplicates();
        assertThat(pairs).extracting(Map.Entry::getValue).doesNotHaveDuplicates();
    }

    @Test
    void anActionRunsOnceAndItsResultOrErrorReachesTheCaller() throws Exception {
        for (Thread.Builder builder : new Thread.Builder[] {Thread.ofPlatform(), Thread.ofVirtual()}) {
            AtomicInteger runs = new AtomicInteger();
            FutureTask<Integer> task = new FutureTask<>(() -> {
                assertThatThrownBy(() -> Carrier.pinned(() -> {
                            runs.incrementAndGet();
                            throw new StackOverflowError();
                        }))
                        .isInstanceOf(StackOverflowError.class);
                return Carrier.pinned(runs::incrementAndGet);
            });
            builder.start(task);
            assertThat(task.get(60, TimeUnit.SECONDS)).isEqualTo(2);
        }
    }

    /** The text of a virtual thread names its carrier, for as long as it has one. */
    @SuppressWarnings("ThreadPriorityCheck") // the other thread may need this very core
    private static boolean keepsItsCarrierIn(Runnable blocking) throws InterruptedException {
        AtomicBoolean done = new AtomicBoolean();
        Thread thread = Thread.startVirtualThread(() -> {
            while (!done.get()) {
                blocking.run();
            }
        });
        while (thread.isAlive() && !BLOCKED.contains(thread.getState())) {
            Thread.yield();
        }
        String text = thread.toString();
        done.set(true);
        LockSupport.unpark(thread);
        thread.join();
        assertThat(text).doesNotContain("terminated");
        return text.contains("@");
    }
}
