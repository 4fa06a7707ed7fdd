package io.umem.tests.race;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.support.Handshakes.phase;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Handshakes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Taking a live thread's bins is safe only between two JVM handshakes, which the JDK does not promise to make. And since
 * a handshake stops every thread, what a program may do often must not cause one each time.
 */
class HandshakeTest {
    private static final int REFUSALS = 1000;

    private static Map<String, Integer> handshakes;

    @BeforeAll
    static void count() {
        handshakes = Handshakes.of(ChildJvm.of(Pauser.class));
    }

    @ParameterizedTest
    @ValueSource(strings = {"reap", "ticks", "verify", "cache close", "close"})
    void takingOrReadingALiveThreadsBinsTakesTwo(String phase) {
        assertThat(handshakes.get(phase)).isGreaterThanOrEqualTo(2);
    }

    /** This also shows that the two above do not come from some other part of a reap. */
    @Test
    void theCallersOwnBinsNeedNone() {
        assertThat(handshakes.get("own bins")).isZero();
    }

    @Test
    void hopelessRequestsCauseNone() {
        assertThat(handshakes.get("hopeless")).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"small refusals", "large refusals"})
    void aRunOfRefusalsBesideBusyThreadsCausesFew(String phase) {
        assertThat(handshakes.get(phase)).isLessThan(REFUSALS / 10);
    }

    @SuppressWarnings("ThreadPriorityCheck") // there may be fewer processors than threads
    static final class Pauser {
        private static final int BUSY_THREADS = 2;

        public static void main(String[] args) {
            besideAnIdleThread("reap", Umem::reap);
            besideAnIdleThread("ticks", umem -> {
                Allocators.tick(umem);
                Allocators.tick(umem);
            });
            besideAnIdleThread("verify", umem -> umem.inspector().verify());
            besideAnIdleThread("close", Umem::close);
            try (Umem umem = Allocators.open("")) {
                ObjectCache cache = umem.cache("shared", 64).build();
                try (var _ = Threads.idleAfter(1, () -> cache.free(cache.alloc()))) {
                    during("cache close", cache::close);
                }
            }
            try (Umem umem = Allocators.open("")) {
                umem.free(umem.alloc(64), 64);
                during("own bins", umem::reap);
            }
            refusals();
        }

        private static void besideAnIdleThread(String name, Consumer<Umem> action) {
            try (Umem umem = Allocators.open("");
                    var _ = Threads.idleAfter(1, () -> umem.free(umem.alloc(64), 64))) {
                during(name, () -> action.accept(umem));
            }
        }

        private static void refusals() {
            Umem umem = Allocators.open("max_memory=8m");
            AtomicBoolean done = new AtomicBoolean();
            AtomicLongArray rounds = new AtomicLongArray(BUSY_THREADS);
            Holdings held = new Holdings(umem);
            held.alloc(64); // keeps a slab for the busy threads
            List<Threads.Errand> busy = IntStream.range(0, BUSY_THREADS)
                    .mapToObj(number -> Threads.start(() -> {
                        while (!done.get()) {
                            long block = umem.alloc(64);
                            umem.free(block, block == Umem.NULL ? 0 : 64);
                            rounds.incrementAndGet(number);
                            Thread.yield();
                        }
                    }))
                    .toList();
            Threads.await("both are busy", () -> rounds.get(0) > 0 && rounds.get(1) > 0);
            during("hopeless", () -> refuse(umem, 9 * MIB, rounds));
            held.exhaust(40 * KIB);
            during("large refusals", () -> refuse(umem, MIB, rounds));
            during("small refusals", () -> refuse(umem, 120 * KIB, rounds));
            done.set(true);
            busy.forEach(Threads.Errand::join);
            held.freeAll();
            Allocators.closeEmpty(umem);
        }

        /** Another thread allocates between any two refusals, and so could have bins again. */
        private static void refuse(Umem umem, long size, AtomicLongArray rounds) {
            for (int i = 0; i < REFUSALS; i++) {
                for (long seen = rounds.get(0) + rounds.get(1); rounds.get(0) + rounds.get(1) < seen + 3; ) {
                    Thread.yield();
                }
                assertThat(umem.alloc(size)).isEqualTo(Umem.NULL);
            }
        }

        private static void during(String name, Runnable action) {
            phase(name);
            action.run();
            phase("between");
        }
    }
}
