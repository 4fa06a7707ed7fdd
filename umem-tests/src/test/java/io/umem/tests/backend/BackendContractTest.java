package io.umem.tests.backend;

import static io.umem.tests.backend.SystemBackendTest.open;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.spi.Backend;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the two built-in backends promise on every system. */
class BackendContractTest {
    private static final long UNIT = 64 << 10;

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void threadsThatCallAtOnceKeepTheirOwnPages(String name) {
        try (Backend backend = open(name)) {
            assertThat(backend.isThreadSafe()).isTrue();
            IntStream.range(1, 5)
                    .mapToObj(seed ->
                            CompletableFuture.runAsync(() -> churn(backend, seed), task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    private static void churn(Backend backend, long mark) {
        Random random = new Random(mark);
        List<MemorySegment> live = new ArrayList<>();
        for (int step = 0; step < 400; step++) {
            if (live.size() <= random.nextInt(16)) {
                MemorySegment span = backend.acquire(UNIT << random.nextInt(1, 7));
                replace(backend, span, 0, mark);
                live.add(span);
                continue;
            }
            MemorySegment span = live.remove(random.nextInt(live.size()));
            MemorySegment head = span.asSlice(0, UNIT);
            if (backend.move(head, span.asSlice(UNIT, UNIT)) || backend.purge(head)) {
                assertThat(backend.reuse(span)).isTrue();
                replace(backend, head, 0, mark);
            }
            replace(backend, span, mark, -1);
            backend.release(span);
        }
        live.forEach(backend::release);
    }

    private static void replace(Backend backend, MemorySegment pages, long expected, long value) {
        for (long at = 0; at < pages.byteSize(); at += UNIT) {
            if (expected != 0 || backend.freshPagesAreZero()) {
                assertThat(pages.get(JAVA_LONG, at)).isEqualTo(expected);
            }
            pages.set(JAVA_LONG, at, value);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void aStackOverflowInAnyCallHandsNothingOutTwice(String name) {
        try (Backend backend = open(name)) {
            Overflows overflows = new Overflows(backend);
            // Classes are loaded first, since one whose initializer overflows is lost for good.
            for (int i = 0; i < 200; i++) {
                overflows.step();
            }
            CompletableFuture.runAsync(overflows, task -> new Thread(null, task, "shallow", 256 << 10).start())
                    .join();
            assertThat(overflows.inBackend).isPositive();

            List<MemorySegment> live = new ArrayList<>(
                    Arrays.stream(overflows.slots).filter(Objects::nonNull).toList());
            for (int i = 0; i < 500; i++) {
                live.add(backend.acquire(UNIT));
            }
            live.sort(Comparator.comparingLong(MemorySegment::address));
            long end = 0;
            for (MemorySegment span : live) {
                assertThat(span.address()).isGreaterThanOrEqualTo(end);
                span.set(JAVA_LONG, 0, 1);
                end = span.address() + span.byteSize();
            }
            live.forEach(backend::release);
        }
    }

    /** Calls the backend at every distance from the end of the stack, until a few calls in a row have had room. */
    private static final class Overflows implements Runnable {
        final MemorySegment[] slots = new MemorySegment[61];
        int inBackend;

        private final Backend backend;
        private int next;
        private int successes;

        Overflows(Backend backend) {
            this.backend = backend;
        }

        @Override
        public void run() {
            for (int round = 0; round < 6; round++) {
                successes = 0;
                descend();
            }
        }

        @SuppressWarnings("InfiniteRecursion") // the overflow is the point
        private void descend() {
            try {
                descend();
            } catch (StackOverflowError bottom) {
                // The calls start here.
            }
            if (successes < 8) {
                step();
            }
        }

        void step() {
            next = next * 1_103_515_245 + 12_345;
            int slot = (next >>> 8) % slots.length;
            MemorySegment span = slots[slot];
            slots[slot] = null;
            try {
                if (span == null) {
                    slots[slot] = backend.acquire(UNIT * (1 + slot % 3));
                } else {
                    backend.release(span);
                }
                successes++;
            } catch (StackOverflowError e) {
                inBackend++;
                successes = 0;
            }
        }
    }
}
