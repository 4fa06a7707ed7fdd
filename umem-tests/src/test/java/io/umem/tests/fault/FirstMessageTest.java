package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.internal.UmemLog;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The first message initializes classes of ours, of SLF4J and of the JDK, and a failure would be for good. */
class FirstMessageTest {
    @Test
    void theLogWorksAgainAfterItMetAFullJavaHeap() {
        ChildJvm.Result result = ChildJvm.of(FirstWarner.class).flags("-Xmx16m").run();

        assertThat(result.assertSuccess().err().lines()).endsWith("umem: there is room again");
    }

    /** An uncaught error on any thread ends many a program. */
    @Test
    void monitoringThatStartsInAFullJavaHeapThrowsNothing() {
        ChildJvm.Result result = ChildJvm.of(LateMonitor.class).flags("-Xmx16m").run();

        assertThat(result.assertSuccess().out()).isEqualTo("uncaught: null\n");
    }

    private static List<byte[]> fillTheHeap() {
        List<byte[]> ballast = new ArrayList<>(100_000);
        for (int size = 1 << 16; size > 0; size /= 2) {
            try {
                while (true) {
                    ballast.add(new byte[size]);
                }
            } catch (OutOfMemoryError full) {
                // Smaller pieces may still fit.
            }
        }
        return ballast;
    }

    /** Fills the heap in the moment for which the monitor waits before it registers. */
    static final class LateMonitor {
        private static volatile Class<?> uncaught;

        public static void main(String[] args) throws InterruptedException {
            Thread.setDefaultUncaughtExceptionHandler((_, failure) -> uncaught = failure.getClass());
            var _ = Umem.builder().build();
            Thread[] monitors = Threads.ofTheLibrary().stream()
                    .filter(thread -> thread.getName().equals("umem-monitor"))
                    .toArray(Thread[]::new);
            List<byte[]> ballast = fillTheHeap();
            for (Thread monitor : monitors) {
                monitor.join();
            }
            ballast.clear();
            System.out.println("uncaught: " + uncaught);
        }
    }

    /** Fills the heap, and then tries to log with ever more room. */
    static final class FirstWarner {
        public static void main(String[] args) throws ClassNotFoundException {
            Class.forName(UmemLog.class.getName());
            byte[][] crumbs = new byte[100][4000];
            List<byte[]> ballast = fillTheHeap();
            for (int i = 0; i < crumbs.length; i++) {
                crumbs[i] = null;
                try {
                    UmemLog.warn("there is little room");
                } catch (OutOfMemoryError stillFull) {
                    // There was not even room for the arguments.
                }
            }
            ballast.clear();
            UmemLog.warn("there is room again");
        }
    }
}
