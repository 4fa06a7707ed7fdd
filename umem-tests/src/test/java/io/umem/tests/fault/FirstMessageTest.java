package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.UmemLog;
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

    /** Fills the heap, and then tries to log with ever more room. */
    static final class FirstWarner {
        public static void main(String[] args) throws ClassNotFoundException {
            Class.forName(UmemLog.class.getName());
            byte[][] crumbs = new byte[100][4000];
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
