package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.GIB;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.sizeBetween;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.Proc;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmallDeploymentTest extends OnBothBackends {
    @Test
    void aFreshAllocatorCommitsUnderAMebibyteThoughItHasServedEverySmallSize() {
        open("");

        for (long size = 1; size <= 4 * KIB; size++) {
            Stamped.alloc(umem, size).free();
        }

        assertThat(umem.stats().peakCommittedBytes()).isLessThan(MIB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "perthread_cache=0,concurrency=64"})
    void aFewMebibytesServeManyThreadsAndManySizes(String options) {
        open("max_memory=4m," + options);

        // At most 32 x 64 KiB, half of the limit, is live.
        Threads.together(32, number -> {
            Random own = new Random(number);
            Holdings mine = new Holdings(umem);
            for (int step = 0; step < 600; step++) {
                long size = sizeBetween(8, 32 * KIB, own);
                while (mine.count() >= 6 || mine.bytes() + size > 64 * KIB) {
                    mine.freeOne(own);
                }
                mine.alloc(size);
                if (step % 20 == 0) {
                    LockSupport.parkNanos(1);
                }
            }
            mine.freeAll();
        });

        assertThat(umem.stats().caches()).hasSizeGreaterThan(60).allMatch(cache -> cache.failures() == 0);
    }

    @Test
    void oneMebibyteServesEachClassInTurn() {
        open("max_memory=1m");

        for (long size = 8; size <= 700 * KIB; size += size / 8) {
            held.alloc(size < 200 * KIB ? 3 : 1, size);
            held.freeAll();
        }

        assertThat(umem.stats().peakCommittedBytes()).isLessThanOrEqualTo(MIB);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void allocatorsComeAndGoAndLeaveNoMappingBehind() {
        assertPassesInItsOwnJvm(ComeAndGo.class);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void blocksThatLieFarApartNeedLittleJavaHeap() {
        ChildJvm.of(FarApart.class).flags("-Xmx32m").run().assertSuccess();
    }

    static final class FarApart {
        public static void main(String[] args) {
            Umem umem = Allocators.open("backend=mmap,hugepages=never");
            long[] blocks = LongStream.generate(() -> umem.allocAligned(8, 1 << 30))
                    .limit(150)
                    .toArray();
            assertThat(blocks).doesNotContain(Umem.NULL).doesNotHaveDuplicates();
            Arrays.stream(blocks).forEach(block -> umem.freeAligned(block, 8, 1 << 30));
            Allocators.closeEmpty(umem);
        }
    }

    static final class ComeAndGo {
        public static void main(String[] args) {
            useAndClose(args[0], 20);
            long before = Proc.virtualSize();

            useAndClose(args[0], 200);

            // Leaves room for the C heaps of a few more threads of the JVM's; one leak in ten would be more.
            assertThat(Proc.virtualSize() - before).isLessThan(GIB);
            assertThat(Threads.ofTheLibrary()).isEmpty();
        }

        private static void useAndClose(String options, int times) {
            for (int i = 0; i < times; i++) {
                Umem umem = Allocators.open(options + ",reap_interval=10");
                Stamped.alloc(umem, 100).free();
                for (long address : new long[] {umem.alloc(30 * MIB), umem.alloc(30 * MIB)}) {
                    umem.free(address, 30 * MIB);
                }
                umem.close();
            }
        }
    }
}
