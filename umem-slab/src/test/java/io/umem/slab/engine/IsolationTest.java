package io.umem.slab.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.slab.thread.StaleArea;
import io.umem.slab.thread.ThreadTable;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The hit paths keep one allocator's blocks, and one block's frees, apart. */
class IsolationTest {
    @Test
    void twoAllocatorsOnOneThreadNeverShareABin() {
        try (Umem one = open();
                Umem other = open()) {
            long cached = one.alloc(64);
            one.free(cached, 64);
            long fresh = other.alloc(64);
            assertThat(one.inspector().whatis(fresh)).isEmpty();
            assertThatThrownBy(() -> one.free(fresh, 64)).isInstanceOf(UmemException.class);
            other.free(fresh, 64);
            assertThat(one.alloc(64)).isEqualTo(cached);
            one.free(cached, 64);
        }
    }

    @Test
    void eachOfManyAllocatorsGivesOneThreadAHitPath() {
        List<Umem> allocators = Stream.generate(IsolationTest::open).limit(30).toList();
        try {
            allocators.forEach(umem -> umem.free(umem.alloc(64), 64));
            assertThat(allocators)
                    .map(umem -> ThreadTable.find(saltOf(umem)))
                    .doesNotContain(StaleArea.NO_AREA)
                    .doesNotHaveDuplicates();
        } finally {
            allocators.forEach(Umem::close);
        }
        assertThat(allocators).map(umem -> ThreadTable.find(saltOf(umem))).containsOnly(StaleArea.NO_AREA);
    }

    @Test
    void aVirtualThreadCannotFreeTheTopOfAStripesBinAgain() throws Exception {
        try (Umem umem = builder().options("perthread_cache=0").build()) {
            FutureTask<Boolean> task = new FutureTask<>(() -> {
                long[] blocks = {umem.alloc(64), umem.alloc(64), umem.alloc(64)};
                for (long block : blocks) {
                    umem.free(block, 64);
                    assertThatThrownBy(() -> umem.free(block, 64)).hasMessageContaining("DOUBLE_FREE");
                }
                long reissued = umem.alloc(64);
                umem.free(reissued, 64);
                return reissued == blocks[2];
            });
            Thread.startVirtualThread(task);
            assertThat(task.get()).isTrue();
            assertThat(umem.stats().caches().getFirst().allocations()).isEqualTo(4);
            assertThat(umem.inspector().verify()).isEmpty();
        }
    }

    private static long saltOf(Umem umem) {
        return ((AbstractUmem) umem).engine().threads.salt();
    }

    private static Umem open() {
        return builder().build();
    }

    private static Umem.Builder builder() {
        return Umem.builder()
                .ignoreEnvironment()
                .options("reap_interval=0,jmx=off")
                .backend(Backend.of(Arena.ofAuto().allocate(1 << 20, 1 << 14)));
    }
}
