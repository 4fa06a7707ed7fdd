package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.lang.foreign.Arena;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The JDK's direct memory is the application's. Whoever asks for more than is left makes the JDK collect garbage and then
 * sleep, so a run with none left and no collection in the log has not slept there either.
 */
class DirectMemoryLimitTest {
    @ParameterizedTest
    @ValueSource(strings = {"1", "10m"})
    void theAllocatorTakesNoneAndAsksForNoCollection(String limit) {
        ChildJvm.Result result = ChildJvm.of(Pool.class)
                .flags("-XX:MaxDirectMemorySize=" + limit, "-Xlog:gc")
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
        assertThat(result.out()).contains("Using Serial").doesNotContain("System.gc()");
    }

    static final class Pool {
        private static final int THREADS = 30;

        public static void main(String[] args) {
            for (String debug : new String[] {"", "lite", "guards,sample"}) {
                long before = directBytes();
                Umem umem = Allocators.builder("").debug(debug).build();
                Malloc malloc = Malloc.over(umem);
                try (var _ = Threads.idleAfter(THREADS, () -> serve(umem, malloc))) {
                    Threads.runVirtual(() -> serve(umem, malloc));
                    assertThat(umem.stats().threads()).as("threads with bins").hasSize(THREADS);
                    assertThat(directBytes()).isEqualTo(before);
                    closeEmpty(umem);
                    assertThat(directBytes()).isEqualTo(before);
                }
            }
        }

        private static void serve(Umem umem, Malloc malloc) {
            Holdings held = new Holdings(umem);
            for (long size = 8; size < 512; size += 8) {
                held.alloc(3, size);
                held.add(Stamped.of(umem, malloc.malloc(size), size, malloc::free));
            }
            held.alloc(200 * KIB);
            try (Arena arena = umem.newConfinedArena()) {
                arena.allocate(100);
            }
            held.freeAll();
        }

        private static long directBytes() {
            return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                    .filter(pool -> pool.getName().equals("direct"))
                    .findAny()
                    .orElseThrow()
                    .getMemoryUsed();
        }
    }
}
