package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static io.umem.tests.contract.Allocators.pageSize;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.malloc.Malloc;
import io.umem.tests.contract.Allocators;
import io.umem.tests.support.Proc;
import java.lang.foreign.MemorySegment;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class HugeBlocksTest extends OnBothBackends {
    @Test
    void sizesBeyond32BitsWorkAndCostOnlyThePagesThatAreTouched() {
        assertPassesInItsOwnJvm(Ends.class);
    }

    static final class Ends {
        public static void main(String[] args) {
            Umem umem = Allocators.open(args[0] + ",max_memory=64g");
            Malloc malloc = Malloc.over(umem);
            long baseline = Proc.rss();

            for (long size : new long[] {(1L << 31) - 1, 1L << 31, (1L << 32) + 1}) {
                use(umem, umem.alloc(size), size, baseline, block -> {
                    assertThatThrownBy(() -> umem.free(block, size ^ 1L << 32)).hasMessageStartingWith("BAD_SIZE");
                    umem.free(block, size);
                });
                use(umem, umem.zalloc(size), size, baseline, block -> umem.free(block, size));
                use(umem, umem.allocAligned(size, MIB), size, baseline, block -> umem.freeAligned(block, size, MIB));
                use(umem, malloc.calloc(1, size), size, baseline, block -> {
                    assertThat(malloc.usableSize(block)).isGreaterThanOrEqualTo(size);
                    malloc.free(block);
                });
                Block whole = umem.allocate(size);
                assertThat(whole.segment().byteSize()).isEqualTo(size);
                assertThatThrownBy(whole::asByteBuffer)
                        .isInstanceOf(UnsupportedOperationException.class)
                        .hasMessageContainingAll(String.valueOf(size), "ByteBuffer");
                use(umem, whole.address(), size, baseline, _ -> whole.close());
                try (ObjectCache cache =
                        umem.cache("huge", size).alignment(pageSize(umem)).build()) {
                    use(umem, cache.alloc(), size, baseline, cache::free);
                }
            }
            closeEmpty(umem);
        }

        private static void use(Umem umem, long address, long size, long baseline, LongConsumer freer) {
            MemorySegment memory = umem.segment(address, size);
            long rounded = Math.ceilDiv(size, pageSize(umem)) * pageSize(umem);
            assertThat(memory.get(JAVA_BYTE, size - 1)).isZero();

            memory.set(JAVA_BYTE, 0, (byte) 1);
            memory.set(JAVA_BYTE, size - 1, (byte) 2);

            assertThat(memory.get(JAVA_BYTE, 0)).isEqualTo((byte) 1);
            assertThat(memory.get(JAVA_BYTE, size - 1)).isEqualTo((byte) 2);
            assertThat(umem.stats().usedBytes()).isEqualTo(rounded);
            assertThat(umem.stats().committedBytes()).isBetween(rounded, rounded + MIB);
            assertThat(umem.stats().reservedBytes()).isGreaterThanOrEqualTo(rounded);
            assertThat(umem.inspector().whatis(address + size - 1).orElseThrow().address())
                    .isEqualTo(address);
            assertThat(Proc.rss() - baseline).as("resident").isLessThan(128 * MIB);
            assertSound(umem);
            freer.accept(address);
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }
}
