package io.umem.malloc;

import static io.umem.Umem.NULL;
import static io.umem.malloc.MallocRig.KIB;
import static io.umem.malloc.MallocRig.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import io.umem.UmemException;
import io.umem.internal.MallocHeap;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeepTest {
    private static MallocRig keeping(String options, String mode) {
        MallocRig heap = MallocRig.open(options, mode);
        assertThat(heap.c().mallopt(MalloptCommand.M_KEEP, 0)).isZero();
        return heap;
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void freedContentsSurviveReapingAndTheAllocatorsOtherUsers(String mode) {
        long[] sizes = {16, 1000, 16 * KIB, MIB};
        try (MallocRig heap = keeping("", mode)) {
            long[] blocks = Arrays.stream(sizes)
                    .map(size -> heap.fill(heap.c().malloc(size), size, 1))
                    .toArray();

            Arrays.stream(blocks).forEach(heap.c()::free);
            heap.umem().reap();
            for (long size : sizes) {
                heap.umem().free(heap.umem().zalloc(size), size);
            }

            for (int i = 0; i < sizes.length; i++) {
                heap.assertFilled(blocks[i], sizes[i], 1);
            }
        }
    }

    @Test
    void keptBlocksCountAsFreeAndAsKeepcost() {
        try (MallocRig heap = keeping("", "")) {
            long small = heap.c().malloc(16);
            long large = heap.c().malloc(MIB);
            Mallinfo before = heap.info();

            heap.c().free(small);
            heap.c().free(large);

            Mallinfo after = heap.info();
            assertThat(before.keepcost()).isZero();
            assertThat(after.keepcost()).isEqualTo(16 + MIB);
            assertThat(after.fsmblks()).isEqualTo(before.fsmblks() + 16);
            assertThat(after.fordblks()).isEqualTo(before.fordblks() + MIB);
            assertThat(after.arena()).isEqualTo(before.arena());
        }
    }

    @Test
    void everyKindOfAllocationLetsThemGo() {
        try (MallocRig heap = keeping("", "")) {
            Malloc c = heap.c();
            long resized = c.malloc(1000);
            for (LongSupplier allocation : List.<LongSupplier>of(
                    () -> c.malloc(50), () -> c.calloc(5, 10), () -> c.valloc(50), () -> c.realloc(resized, 1001))) {
                c.free(c.malloc(MIB));

                long block = allocation.getAsLong();

                assertThat(heap.info().keepcost()).isZero();
                assertThat(heap.umem().stats().usedBytes()).isLessThan(MIB);
                c.free(block);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void underNoabortEachMisuseIsLoggedOnceAndSkipped(boolean keep) {
        try (MallocRig heap = keep ? keeping("", "noabort") : MallocRig.open("", "noabort");
                CapturedLog log = new CapturedLog()) {
            Malloc c = heap.c();
            long block = c.malloc(100);
            c.free(block);

            c.free(block);
            assertThat(c.usableSize(block)).isZero();
            assertThat(c.realloc(block, 200)).isEqualTo(NULL);

            assertThat(c.errno()).isEqualTo(Errno.EINVAL);
            assertThat(log.list).hasSize(3);
            assertThat(heap.umem().inspector().recentErrors())
                    .hasSize(3)
                    .allMatch(error -> error.kind() == UmemException.Kind.DOUBLE_FREE);
        }
    }

    @Test
    void whatAReclaimCallbackFreesStillMakesRoom() {
        try (MallocRig heap = keeping("max_memory=8m", "")) {
            AtomicLong spare = new AtomicLong(heap.c().malloc(5 * MIB));
            try (ObjectCache _ = heap.umem()
                    .cache("spare", 8)
                    .reclaim(() -> heap.c().free(spare.getAndSet(NULL)))
                    .build()) {
                long block = heap.c().malloc(5 * MIB);

                assertThat(block).isNotEqualTo(NULL);
                heap.c().free(block);
            }
        }
    }

    /** The first attempt stands for a reclaim callback that frees a block, and a second thread that then allocates. */
    @Test
    void evenIfAnotherThreadPassesItOnToTheEngine() {
        try (MallocRig rig = MallocRig.open()) {
            KeepingHeap heap = (KeepingHeap) KeepingHeap.over(((MallocHeap.Factory) rig.umem()).newMallocHeap());
            AtomicLong spare = new AtomicLong(heap.allocate(MIB));

            long block = heap.afterRelease(() -> {
                if (spare.get() == NULL) {
                    return 4096;
                }
                heap.free(spare.getAndSet(NULL));
                CompletableFuture.runAsync(() -> heap.allocate(Long.MAX_VALUE)).join();
                return NULL;
            });

            assertThat(block).isEqualTo(4096);
        }
    }

    @Test
    void anAllocationThatOverflowsTheStackLeavesNoKeptBlockToBeFreedTwice() throws InterruptedException {
        try (MallocRig heap = keeping("", "")) {
            Malloc c = heap.c();
            var _ = c.malloc(Long.MAX_VALUE); // so that nothing is first linked at the end of the stack
            c.free(c.malloc(4096));
            for (int round = 0; round < 12; round++) {
                Arrays.stream(LongStream.generate(() -> c.malloc(4096))
                                .limit(300)
                                .toArray())
                        .forEach(c::free);
                Thread diver = Thread.ofPlatform().stackSize(256 * KIB).start(() -> allocateWhileUnwinding(c));
                diver.join();

                c.free(c.malloc(4096));
                assertThat(heap.umem().inspector().recentErrors()).isEmpty();
            }
        }
    }

    /** Each frame, from the end of the stack on, tries once, until one has room. The request itself is refused. */
    @SuppressWarnings("InfiniteRecursion")
    private static void allocateWhileUnwinding(Malloc c) {
        try {
            allocateWhileUnwinding(c);
        } catch (StackOverflowError e) {
            var _ = c.malloc(Long.MAX_VALUE);
        }
    }
}
