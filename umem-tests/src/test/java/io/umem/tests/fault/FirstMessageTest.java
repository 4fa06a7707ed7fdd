package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.internal.UmemLog;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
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

    /** Fills the heap in the moment for which the monitor waits before it registers. */
    static final class LateMonitor {
        private static volatile Class<?> uncaught;

        public static void main(String[] args) throws InterruptedException {
            Thread.setDefaultUncaughtExceptionHandler((_, failure) -> uncaught = failure.getClass());
            var _ = Umem.builder().build();
            Thread[] monitors = Threads.ofTheLibrary().stream()
                    .filter(thread -> thread.getName().equals("umem-monitor"))
                    .toArray(Thread[]::new);
            List<byte[]> ballast = JavaHeap.fill();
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
            List<byte[]> ballast = JavaHeap.fill();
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
