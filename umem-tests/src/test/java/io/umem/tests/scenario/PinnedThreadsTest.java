package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.AllocFlag;
import io.umem.Inspector;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.CheckedBackend;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A virtual thread under a C library or a class initializer is pinned: it keeps its carrier even when it waits. If such
 * threads take every carrier and wait for a thread that has none, all stop. Here the backend blocks in every call, which
 * would make the holder of a lock give up its carrier if anything could.
 */
class PinnedThreadsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void pinnedAndUnpinnedThreadsAllFinish(int carriers) {
        ChildJvm.Result result = ChildJvm.of(Crowd.class)
                .flags("-Djdk.virtualThreadScheduler.parallelism=" + carriers)
                .flags("-Djdk.virtualThreadScheduler.maxPoolSize=" + carriers)
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    @Test
    void platformThreadsThatHoldALockNeverWaitForAVirtualOneWithNoCarrier() {
        assertFinishesOnOneCarrier(Mixed.class);
    }

    @Test
    void aThreadThatInsistsLetsAnotherHaveItsCarrier() {
        assertFinishesOnOneCarrier(Insisting.class);
    }

    private static void assertFinishesOnOneCarrier(Class<?> program) {
        ChildJvm.Result result = ChildJvm.of(program)
                .flags("-Djdk.virtualThreadScheduler.parallelism=1")
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    static final class Insisting {
        public static void main(String[] args) {
            Umem umem = Allocators.open("max_memory=4m");
            long held = umem.alloc(3 * MIB);
            CountDownLatch refused = new CountDownLatch(1);
            umem.setNofailCallback(() -> {
                refused.countDown();
                return NofailAction.RETRY;
            });
            Threads.start(Thread.ofVirtual(), () -> {
                refused.await();
                umem.free(held, 3 * MIB);
            });
            Threads.runVirtual(() -> {
                Thread.currentThread().interrupt();
                umem.free(umem.alloc(3 * MIB, AllocFlag.NOFAIL), 3 * MIB);
                assertThat(Thread.interrupted()).isTrue();
            });
        }
    }

    /** Debugging's records, logs and stacks are all used both under the engine's locks and outside them. */
    @SuppressWarnings("ThreadPriorityCheck")
    static final class Mixed {
        public static void main(String[] args) {
            for (String debug : List.of("guards", "audit")) {
                Umem umem = Allocators.builder("").debug(debug).logging("slab").build();
                List<Threads.Errand> tasks = new ArrayList<>();
                for (int i = 0; i < 8; i++) {
                    Random random = new Random(i);
                    tasks.add(Threads.start(i % 2 == 0 ? Thread.ofVirtual() : Thread.ofPlatform(), () -> {
                        for (int round = 0; round < 30; round++) {
                            fillAndReap(umem, 64L << random.nextInt(8));
                            Thread.yield();
                        }
                    }));
                }
                tasks.forEach(Threads.Errand::join);
                Allocators.closeEmpty(umem);
            }
        }

        private static void fillAndReap(Umem umem, long size) {
            Holdings held = new Holdings(umem);
            for (int i = 0; i < 64; i++) {
                held.alloc(size);
            }
            held.freeAll();
            assertThat(umem.inspector().verify()).isEmpty();
            assertThat(umem.inspector().log(Inspector.Log.SLAB)).isNotEmpty();
            umem.reap();
        }
    }

    @SuppressWarnings({"restricted", "ThreadPriorityCheck"}) // a yield is how a virtual thread lets another run
    static final class Crowd {
        private static final int THREADS = 12;
        private static final int ROUNDS = 6;
        private static final ScopedValue<Runnable> WORK = ScopedValue.newInstance();

        private static MethodHandle throughC;

        public static void main(String[] args) throws Exception {
            FunctionDescriptor plain = FunctionDescriptor.ofVoid();
            MethodHandle work =
                    MethodHandles.lookup().findStatic(Crowd.class, "work", MethodType.methodType(void.class));
            Linker linker = Linker.nativeLinker();
            throughC = linker.downcallHandle(linker.upcallStub(work, plain, Arena.global()), plain);

            together(1, _ -> () -> {
                Umem.global().free(Umem.global().alloc(64), 64);
                Malloc.global().free(Malloc.global().malloc(64));
            });
            for (String debug :
                    List.of("", "lite", "sample=8k", "default,maxverify=64,quarantine=256k", "firewall=32k")) {
                BlockingBackend backend = new BlockingBackend();
                Umem umem = Allocators.builder("").debug(debug).backend(backend).build();
                Malloc malloc = Malloc.over(umem);
                together(ROUNDS, seed -> () -> useEverything(umem, malloc, new Random(seed)));
                Allocators.closeEmpty(umem);
                backend.assertFinished();
            }
        }

        /** A third of the threads are free to unmount, a third are under C, and a third under a class initializer. */
        private static void together(int rounds, IntFunction<Runnable> works) {
            List<Threads.Errand> tasks = new ArrayList<>();
            for (int i = 0; i < THREADS; i++) {
                int number = i;
                tasks.add(Threads.start(Thread.ofVirtual(), () -> {
                    for (int round = 0; round < rounds; round++) {
                        FutureTask<?> task = new FutureTask<>(works.apply(number * rounds + round), null);
                        ScopedValue.where(WORK, task).call(() -> pinAndWork(number % 3));
                        task.get();
                        Thread.yield();
                    }
                }));
            }
            tasks.forEach(Threads.Errand::join);
        }

        private static boolean pinAndWork(int way) throws Throwable {
            if (way == 0) {
                work();
            } else if (way == 1) {
                throughC.invokeExact();
            } else {
                String file = "/" + Initializer.class.getName().replace('.', '/') + ".class";
                try (var in = Crowd.class.getResourceAsStream(file)) {
                    MethodHandles.lookup().defineHiddenClass(in.readAllBytes(), true);
                }
            }
            return true;
        }

        static void work() {
            WORK.get().run();
        }

        private static void useEverything(Umem umem, Malloc malloc, Random random) {
            Holdings held = new Holdings(umem);
            try (ObjectCache cache =
                            umem.cache("brief", 3000).destructor(_ -> {}).build();
                    Arena arena = umem.newSharedArena()) {
                arena.allocate(5000);
                held.alloc(3, cache, 3000);
                for (int i = 0; i < 8; i++) {
                    long size = Allocators.sizeBetween(4 * KIB, MIB, random);
                    held.alloc(size);
                    held.add(Stamped.of(umem, malloc.realloc(malloc.malloc(size / 2), size), size, malloc::free));
                }
                held.freeAll();
            }
            switch (random.nextInt(4)) {
                case 0 -> umem.reap();
                case 1 -> assertThat(umem.inspector().verify()).isEmpty();
                default -> assertThat(umem.stats().committedBytes()).isNotNegative();
            }
        }
    }

    /** Each copy of this class works while it is initialized. */
    static final class Initializer {
        static {
            Crowd.work();
        }

        private Initializer() {}
    }

    private static final class BlockingBackend extends CheckedBackend {
        BlockingBackend() {
            super(Allocators.backend("mmap"));
        }

        @Override
        public MemorySegment acquire(long minSize) {
            block();
            return super.acquire(minSize);
        }

        @Override
        public void release(MemorySegment span) {
            block();
            super.release(span);
        }

        @Override
        public boolean purge(MemorySegment pages) {
            block();
            return super.purge(pages);
        }

        @Override
        public boolean protect(MemorySegment pages, boolean accessible) {
            block();
            return super.protect(pages, accessible);
        }

        private static void block() {
            LockSupport.parkNanos(20_000);
        }
    }
}
