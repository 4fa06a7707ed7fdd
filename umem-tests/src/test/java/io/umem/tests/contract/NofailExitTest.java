package io.umem.tests.contract;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.NofailAction;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NofailExitTest {
    private static final int THREADS = 16;

    @Test
    void manyThreadsThatSayExitMakeOneExitWhileTheOthersBlock() {
        ChildJvm.Result result = ChildJvm.of(Stampede.class).run();

        assertThat(result.exitCode()).as(result.toString()).isBetween(10, 10 + THREADS - 1);
        assertThat(result.out().lines()).containsExactly("in System.exit: 1, blocked: " + (THREADS - 1));
        assertThat(result.err()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"unset", "null"})
    void withNoCallbackTheJvmSaysWhyOnceAndExitsWith255(String callback) {
        ChildJvm.Result result = ChildJvm.of(NoCallback.class).args(callback).run();

        assertThat(result.assertExitCode(255).err().lines())
                .singleElement()
                .asString()
                .contains("NOFAIL", String.valueOf(2 * MIB));
        assertThat(result.out().lines()).containsExactly("hooks ran");
    }

    /** The children run side by side, since each waits a few seconds for the other hooks before it halts. */
    @Test
    void aShutdownHookThatFindsNoMemoryDoesNotHangTheJvm() {
        List<String> beginnings = List.of("return", "System.exit", "NOFAIL");

        Threads.together(beginnings.size(), number -> {
            ChildJvm.Result result =
                    ChildJvm.of(InHook.class).args(beginnings.get(number)).run();

            assertThat(result.assertExitCode(7).out().lines()).containsExactly("in the hook");
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"allocator", "cache"})
    void aHookThatClosesDoesNotWaitForTheDestructorThatExits(String closed) {
        ChildJvm.of(InDestructor.class).args(closed).run().assertExitCode(255);
    }

    @Test
    void norForOneThatExitsAsItsBufferLeavesTheQuarantine() {
        ChildJvm.of(InQuarantine.class).run().assertExitCode(255);
    }

    static final class InQuarantine {
        public static void main(String[] args) {
            Umem umem = Allocators.builder("max_memory=1m,nomagazines")
                    .debug("quarantine=1k")
                    .build();
            ObjectCache cache = umem.cache("c", 64).destructor(_ -> fail(umem)).build();
            Runtime.getRuntime().addShutdownHook(new Thread(cache::close));
            cache.free(cache.alloc());
            umem.reap();
        }
    }

    /** The destructor runs on the maintenance thread, which both kinds of close would wait for. */
    static final class InDestructor {
        public static void main(String[] args) throws InterruptedException {
            Umem umem = Allocators.open("max_memory=1m,reap_interval=0.01");
            ObjectCache cache = umem.cache("c", 64).destructor(_ -> fail(umem)).build();
            Runtime.getRuntime().addShutdownHook(new Thread(args[0].equals("cache") ? cache::close : umem::close));
            cache.free(cache.alloc());
            Thread.currentThread().join();
        }
    }

    private static Umem tooSmall() {
        return Allocators.open("max_memory=1m");
    }

    private static void fail(Umem umem) {
        try {
            umem.alloc(2 * MIB, NOFAIL);
        } finally {
            System.out.println("the allocation came back");
        }
    }

    static final class Stampede {
        public static void main(String[] args) {
            Umem[] allocators = {tooSmall(), tooSmall()};
            Set<Thread> answered = ConcurrentHashMap.newKeySet();
            Phaser allInside = new Phaser(THREADS);
            AtomicInteger status = new AtomicInteger(10);
            for (Umem umem : allocators) {
                umem.setNofailCallback(() -> {
                    allInside.arriveAndAwaitAdvance();
                    answered.add(Thread.currentThread());
                    return NofailAction.exit(status.getAndIncrement());
                });
            }
            Runtime.getRuntime().addShutdownHook(new Thread(() -> report(answered)));
            Threads.together(THREADS, number -> fail(allocators[number % 2]));
        }

        private static void report(Set<Thread> answered) {
            Threads.await(
                    "all have come to rest",
                    () -> answered.size() == THREADS
                            && answered.stream()
                                    .allMatch(thread -> thread.getState().name().endsWith("WAITING")));
            long exiting = answered.stream()
                    .filter(thread -> Arrays.toString(thread.getStackTrace()).contains("java.lang.System.exit"))
                    .count();
            System.out.println("in System.exit: " + exiting + ", blocked: " + (THREADS - exiting));
        }
    }

    static final class NoCallback {
        public static void main(String[] args) {
            Umem umem = tooSmall();
            if (args[0].equals("null")) {
                umem.setNofailCallback(() -> NofailAction.exit(1));
                umem.setNofailCallback(null);
            }
            Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hooks ran")));
            Threads.together(4, _ -> fail(umem));
        }
    }

    static final class InHook {
        public static void main(String[] args) {
            Umem umem = tooSmall();
            umem.setNofailCallback(() -> NofailAction.exit(7));
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                System.out.println("in the hook");
                fail(umem);
            }));
            if (args[0].equals("System.exit")) {
                System.exit(0);
            } else if (args[0].equals("NOFAIL")) {
                fail(umem);
            }
        }
    }
}
