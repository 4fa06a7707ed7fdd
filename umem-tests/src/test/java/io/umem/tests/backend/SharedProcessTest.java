package io.umem.tests.backend;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.Umem;
import io.umem.internal.os.Platform;
import io.umem.internal.os.VirtualMemory;
import io.umem.spi.Backend;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Proc;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The backends share the address space with the JVM, and the break with the C library. */
@EnabledOnOs(OS.LINUX)
class SharedProcessTest {
    private static final long MIB = 1 << 20;

    @Test
    void underUlimitTheHeapTakesMostOfTheRoomAndTheJvmLives() {
        ChildJvm.Result result = ChildJvm.of(FillAddressSpace.class)
                .ulimit("-v", 2L << 20)
                .env("MALLOC_ARENA_MAX", "2")
                .flags("-Xmx64m", "-XX:CompressedClassSpaceSize=64m", "-XX:ReservedCodeCacheSize=32m")
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
        assertThat(result.out().lines()).containsExactly("sbrk", "mmap", "sbrk");
    }

    static final class FillAddressSpace {
        public static void main(String[] args) {
            for (String backend : List.of("sbrk", "mmap", "sbrk")) {
                long room = 2048 * MIB - Proc.virtualSize();
                try (Umem umem = Umem.builder()
                        .options("max_memory=1t,backend=" + backend)
                        .build()) {
                    List<Long> blocks = new ArrayList<>();
                    for (long block = umem.alloc(MIB); block != Umem.NULL; block = umem.alloc(MIB)) {
                        umem.segment(block, MIB).set(JAVA_LONG, 0, block);
                        blocks.add(block);
                    }
                    assertThat(blocks.size() * MIB).isGreaterThan(room * 6 / 10);
                    useTheJvmsRoom();
                    blocks.forEach(block -> umem.free(block, MIB));

                    long half = room / 2;
                    long large = umem.alloc(half);
                    assertThat(large).isNotZero();
                    umem.free(large, half);
                    System.out.println(umem.stats().backend());
                }
            }
        }

        private static void useTheJvmsRoom() {
            Semaphore gate = new Semaphore(0);
            try (Arena arena = Arena.ofConfined()) {
                for (int i = 0; i < 20; i++) {
                    Thread.ofPlatform().daemon().start(gate::acquireUninterruptibly);
                    arena.allocate(MIB);
                }
            }
            gate.release(20);
        }
    }

    @Test
    void theDefaultHeapGrowsSafelyWhileMallocMovesTheBreak() {
        ChildJvm.Result result =
                ChildJvm.of(GrowBesideMalloc.class).env("MALLOC_ARENA_MAX", "1").run();

        assertThat(result.assertSuccess().out()).isEqualTo("20000 disjoint\n");
    }

    static final class GrowBesideMalloc {
        private static final int ROUNDS = 10_000;

        public static void main(String[] args) {
            try (Backend backend = SystemBackendTest.open("sbrk");
                    Arena malloc = Arena.ofShared()) {
                // Each side waits for the other's previous step, so the two keep pace for the whole run.
                Semaphore mayMalloc = new Semaphore(16);
                Semaphore mayGrow = new Semaphore(16);
                CompletableFuture<List<MemorySegment>> theirs = CompletableFuture.supplyAsync(() -> Stream.generate(
                                () -> step(mayMalloc, mayGrow, malloc.allocate(8 << 10, 8)))
                        .limit(ROUNDS)
                        .toList());
                List<MemorySegment> all = new ArrayList<>();
                for (int i = 0; i < ROUNDS; i++) {
                    all.add(step(mayGrow, mayMalloc, backend.acquire(16 << 10)));
                }
                all.addAll(theirs.join());

                all.sort(Comparator.comparingLong(MemorySegment::address));
                long end = 0;
                for (MemorySegment segment : all) {
                    assertThat(segment.address()).isGreaterThanOrEqualTo(end).isEqualTo(segment.get(JAVA_LONG, 0));
                    end = segment.address() + segment.byteSize();
                }
                System.out.println(all.size() + " disjoint");
            }
        }

        private static MemorySegment step(Semaphore own, Semaphore other, MemorySegment segment) {
            segment.set(JAVA_LONG, 0, segment.address());
            other.release();
            own.acquireUninterruptibly();
            return segment;
        }
    }

    @Test
    void theProcessBreakIsMovedOnRequestWithAWarning() {
        assumeTrue(Platform.memory().hasProcessBreak(), "this C library has no sbrk");

        // With an arena for each thread, only the launcher's first thread, which is idle, mallocs from the break.
        ChildJvm.Result result = ChildJvm.of(MoveProcessBreak.class)
                .env("MALLOC_ARENA_MAX", "256")
                .env("UMEM_OPTIONS", "sbrk_break=process")
                .run();

        assertThat(result.assertSuccess().err().lines())
                .singleElement()
                .asString()
                .contains("sbrk_break=process races", "MALLOC_ARENA_MAX=1");
    }

    static final class MoveProcessBreak {
        public static void main(String[] args) {
            VirtualMemory memory = Platform.memory();
            long size = 100 * MIB;
            long start = memory.sbrk(0);
            try (Umem umem = Umem.builder().build()) {
                long below = umem.alloc(size);
                long foreign = memory.sbrk(24);
                umem.segment(foreign, 24).setString(0, "another mover");
                long above = umem.alloc(size);
                assertThat(below).isBetween(start, foreign - size);
                assertThat(above).isBetween(foreign + 24, memory.sbrk(0) - size);

                umem.free(below, size);
                umem.free(above, size);
                umem.reap();

                assertThat(memory.sbrk(0)).isBetween(foreign + 24, foreign + MIB);
                assertThat(umem.segment(foreign, 24).getString(0)).isEqualTo("another mover");
                assertThat(umem.alloc(size)).isEqualTo(below);
                umem.free(below, size);
            }
        }
    }
}
