package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.internal.os.Platform;
import io.umem.tests.support.ChildJvm;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The calls to the system that only make umem faster. */
class OptionalCallsTest {
    private static final int CALLS = 400;

    @ParameterizedTest
    @ValueSource(strings = {"zero", "systemThread"})
    void aFullJavaHeapIsNotCollectedAgainForEachOfThem(String call) {
        ChildJvm.Result result =
                ChildJvm.of(Caller.class).flags("-Xmx16m").args(call).run();

        assertThat(Long.parseLong(result.assertSuccess().out().strip())).isLessThan(CALLS / 2);
    }

    /** Prints how often the Java heap was collected, in filling it and in making the calls. */
    static final class Caller {
        public static void main(String[] args) {
            Umem umem = Umem.builder().options("jmx=off,reap_interval=0").build();
            long block = umem.alloc(64);
            boolean zero = args[0].equals("zero");
            call(zero, block);
            List<byte[]> ballast = JavaHeap.fill();
            for (int i = 0; i < CALLS; i++) {
                call(zero, block);
            }
            ballast.clear();
            System.out.println(ManagementFactory.getGarbageCollectorMXBeans().stream()
                    .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                    .sum());
        }

        private static void call(boolean zero, long block) {
            if (zero) {
                var _ = Platform.zero(block, 64);
            } else {
                var _ = Platform.systemThread();
            }
        }
    }
}
