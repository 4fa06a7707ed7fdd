package io.umem.tests.fault;

import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.umem.Umem;
import io.umem.spi.Backend;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.CheckedBackend;
import io.umem.tests.contract.Setup;
import io.umem.tests.contract.Stamped;
import io.umem.tests.support.LogCapture;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BackendFaultTest {
    static Stream<Arguments> faults() {
        return Stream.of(Setup.SBRK, Setup.MMAP_AUDIT_NO_THREAD_CACHE, Setup.REGION_LITE_NO_MAGAZINES)
                .flatMap(setup -> Stream.of(FaultyBackend.Fault.values()).map(fault -> Arguments.of(setup, fault)));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void nothingIsLostWhicheverCallGoesWrong(Setup setup, FaultyBackend.Fault fault) {
        Set<FaultyBackend.Service> struck = EnumSet.noneOf(FaultyBackend.Service.class);

        for (int call = 1; ; call++) {
            FaultyBackend backend = new FaultyBackend(setup.newBackend(), fault, call);
            try {
                runScript(setup, backend, fault);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("with a fault in call " + call + ", " + backend.struck() + ": " + e, e);
            }
            if (backend.struck() == null) {
                break;
            }
            struck.add(backend.struck());
        }

        assertThat(struck).containsExactly(FaultyBackend.Service.values());
    }

    @Test
    void aBackendThatFailsToCloseIsLogged() {
        RuntimeException failure = new IllegalStateException("injected");
        CheckedBackend backend = new CheckedBackend(Allocators.backend("mmap")) {
            @Override
            public void close() {
                super.close();
                throw failure;
            }
        };
        Umem umem = Allocators.builder("").backend(backend).build();
        Stamped last = Stamped.alloc(umem, 100);
        umem.close();

        try (LogCapture log = LogCapture.start()) {
            last.free();

            assertThat(log.errors()).singleElement().asString().contains("close");
        }
        backend.assertFinished();
    }

    @Test
    void aSpanThatBreaksTheRulesIsHandedBackWithAClearError() {
        Deque<Function<MemorySegment, MemorySegment>> spoilers = new ArrayDeque<>(
                List.of(span -> span.asSlice(0, 4096), span -> span.asSlice(8), MemorySegment::asReadOnly));
        Backend real = Setup.REGION_FIRST.newBackend();
        CheckedBackend backend = new CheckedBackend(real) {
            private MemorySegment spoiled;

            @Override
            public MemorySegment acquire(long minSize) {
                MemorySegment span = super.acquire(minSize);
                spoiled = spoilers.isEmpty() ? null : span;
                return spoilers.isEmpty() ? span : spoilers.remove().apply(span);
            }

            @Override
            public void release(MemorySegment span) {
                super.release(spoiled != null ? spoiled : span);
            }
        };
        Umem umem = Allocators.builder("").backend(backend).build();

        while (!spoilers.isEmpty()) {
            assertThatIllegalStateException().isThrownBy(() -> umem.alloc(100)).withMessageContaining("backend");
        }

        Stamped.alloc(umem, 100).free();
        closeEmpty(umem);
        backend.assertFinished();
    }

    private static void runScript(Setup setup, FaultyBackend backend, FaultyBackend.Fault fault) {
        try (LogCapture log = LogCapture.start();
                Umem umem = setup.builder().backend(backend).build()) {
            Script script = new Script(umem);
            script.run();
            assertSound(umem);

            backend.mend();
            int refusals = script.refusals();
            script.allocateOneOfEach();
            assertThat(script.refusals())
                    .as("refusals, which one bad moment must not cause")
                    .isEqualTo(fault == FaultyBackend.Fault.KEEPS_REFUSING ? refusals : 0);
            assertSound(umem);

            script.finish();
            closeEmpty(umem);
            backend.assertFinished();

            // From acquire it reaches the caller, and from the others the log.
            boolean threw = backend.thrown() != null;
            boolean inAcquire = backend.struck() == FaultyBackend.Service.ACQUIRE;
            assertThat(script.caught()).isEqualTo(threw && inAcquire ? List.of(backend.thrown()) : List.of());
            assertThat(log.errors()).hasSize(threw && !inAcquire ? 1 : 0);
        }
    }
}
