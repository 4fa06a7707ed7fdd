package io.umem.tests.scenario;

import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.support.ChildJvm;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each test on each backend, and checks afterwards that its allocator is sound and has lost nothing. */
@ParameterizedClass
@ValueSource(strings = {"sbrk", "mmap"})
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class OnBothBackends {
    @Parameter
    String backend;

    Umem umem;
    Holdings held;
    final Random random = new Random(1);

    @AfterEach
    final void close() {
        if (umem != null) {
            try (Umem _ = umem) {
                held.check();
                held.freeAll();
                closeEmpty(umem);
            }
        }
    }

    final void open(String options) {
        open(Allocators.builder(options));
    }

    /** Opens an allocator, after checking and closing the one before. */
    final void open(Umem.Builder builder) {
        close();
        umem = builder.options("backend=" + backend).build();
        held = new Holdings(umem);
    }

    /** Runs {@code main}, which is given the backend's option, in a JVM where only off-heap memory moves the RSS. */
    final void assertPassesInItsOwnJvm(Class<?> main) {
        ChildJvm.Result result = ChildJvm.of(main)
                .flags("-Xms64m", "-Xmx64m", "-XX:+AlwaysPreTouch")
                .args("backend=" + backend)
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }
}
