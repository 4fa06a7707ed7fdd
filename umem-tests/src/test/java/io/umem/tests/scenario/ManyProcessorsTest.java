package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A small container may see all the processors of its host. Its footprint has to follow its work all the same. */
class ManyProcessorsTest {
    @Test
    void oneRequestAtATimeCommitsNoMoreThanWithTwoStripes() {
        ChildJvm.Result result = ChildJvm.of(ManyWorkers.class)
                .flags("-XX:ActiveProcessorCount=192")
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    static final class ManyWorkers {
        public static void main(String[] args) {
            assertThat(Runtime.getRuntime().availableProcessors()).isEqualTo(192);
            for (String options : new String[] {"", "perthread_cache=0"}) {
                for (Thread.Builder kind : new Thread.Builder[] {Thread.ofPlatform(), Thread.ofVirtual()}) {
                    long few = peak(options + ",concurrency=2", kind);
                    assertThat(peak(options, kind)).isLessThan(few + few / 4).isLessThan(48 * MIB);
                }
            }
        }

        /** Each request has a thread of its own, and about 1 MiB of blocks. */
        private static long peak(String options, Thread.Builder kind) {
            Umem umem = Allocators.open(options);
            Random random = new Random(1);
            for (int request = 0; request < 250; request++) {
                Threads.start(kind, () -> {
                            Holdings held = new Holdings(umem);
                            for (int i = 0; i < 60; i++) {
                                held.alloc(Allocators.sizeBetween(64, 128 * KIB, random));
                            }
                            held.freeAll();
                        })
                        .join();
            }
            long peak = umem.stats().peakCommittedBytes();
            Allocators.closeEmpty(umem);
            return peak;
        }
    }
}
