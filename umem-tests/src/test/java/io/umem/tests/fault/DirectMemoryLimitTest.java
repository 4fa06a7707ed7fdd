package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Threads;
import io.umem.tests.support.ChildJvm;
import org.junit.jupiter.api.Test;

/** Thread caches keep their books in the JDK's direct memory, of which an application may have left none. */
class DirectMemoryLimitTest {
    @Test
    void theAllocatorGoesOnWithoutThreadCaches() {
        ChildJvm.Result result =
                ChildJvm.of(NoRoom.class).flags("-XX:MaxDirectMemorySize=1").run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    static final class NoRoom {
        public static void main(String[] args) {
            Umem umem = Allocators.builder("").debug("lite").build();
            Holdings held = new Holdings(umem);

            for (int thread = 0; thread < 3; thread++) {
                Threads.run(() -> held.alloc(1000, 100));
            }

            held.check();
            held.freeAll();
            closeEmpty(umem);
        }
    }
}
