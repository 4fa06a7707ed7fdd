package io.umem.junit;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectMethod;

import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.malloc.Malloc;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineExecutionResults;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;

/** Runs the nested classes, which the build itself leaves out, in a JUnit of their own. */
class UmemExtensionTest {
    @ExtendWith(UmemExtension.class)
    static class Cases {
        @Test
        void sound(Umem umem) {
            umem.free(umem.alloc(100), 100);
            ObjectCache cache = umem.cache("left open", 24).build();
            cache.free(cache.alloc());
        }

        @Test
        void closesItsAllocator(Umem umem) {
            umem.free(umem.alloc(100), 100);
            umem.close();
        }

        @Test
        void leaks(Umem umem) {
            for (int i = 0; i < 3; i++) {
                var _ = umem.alloc(100);
            }
        }

        @Test
        void leaksAndCloses(Umem umem) {
            var _ = umem.allocate(1 << 20);
            umem.close();
        }

        @Test
        void leaksFromMalloc(Umem umem) {
            var _ = Malloc.over(umem).malloc(7);
        }

        @Test
        void leavesAnArenaOpen(Umem umem) {
            var _ = umem.newConfinedArena().allocate(40);
        }

        @Test
        void overrunsALiveBlock(Umem umem) {
            scribble(umem, umem.alloc(10) + 10);
        }

        @Test
        void writesAfterFreeAndReuse(Umem umem) {
            long stale = umem.alloc(10);
            umem.free(stale, 10);
            long next = umem.alloc(10);
            scribble(umem, stale);
            umem.free(next, 10);
        }

        @Test
        void freesTwiceWhereNobodyLooks(Umem umem) {
            long block = umem.alloc(10);
            umem.free(block, 10);
            CompletableFuture.runAsync(() -> umem.free(block, 10))
                    .exceptionally(_ -> null)
                    .join();
        }

        @Test
        void freesTwice(Umem umem) {
            long block = umem.alloc(10);
            umem.free(block, 10);
            umem.free(block, 10);
        }

        @Test
        void isAborted(Umem umem) {
            var _ = umem.alloc(10);
            abort();
        }

        private static void scribble(Umem umem, long address) {
            umem.segment(address, 1).set(JAVA_BYTE, 0, (byte) 1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sound", "closesItsAllocator"})
    void aSoundTestPasses(String test) {
        runCase(test).assertStatistics(tests -> tests.succeeded(1));
    }

    @ParameterizedTest
    @CsvSource({
        "leaks, LEAK of 300 bytes in 3 blocks",
        "leaksAndCloses, LEAK of 1048576 bytes in 1 block",
        "leaksFromMalloc, LEAK of 7 bytes",
        "leavesAnArenaOpen, LEAK of 40 bytes",
        "overrunsALiveBlock, REDZONE",
        "writesAfterFreeAndReuse, MODIFIED_AFTER_FREE",
        "freesTwiceWhereNobodyLooks, DOUBLE_FREE"
    })
    void aMistakeFailsTheTestWithTheStackThatAllocated(String test, String finding) {
        assertThat(failureOf(runCase(test)))
                .isInstanceOf(AssertionError.class)
                .hasMessageStartingWith(finding)
                .hasMessageContaining("Cases." + test + "(UmemExtensionTest.java:")
                .hasMessageNotContaining("org.junit");
    }

    @Test
    void anErrorThatFailedTheTestIsNotRepeated() {
        assertThat(failureOf(runCase("freesTwice")))
                .isInstanceOf(UmemException.class)
                .hasNoSuppressedExceptions();
    }

    @Test
    void anAbortedTestDoesNotFailForItsBlocks() {
        runCase("isAborted").assertStatistics(tests -> tests.aborted(1));
    }

    @ExtendWith(UmemExtension.class)
    static class EveryPhase {
        static final List<Umem> SEEN = new CopyOnWriteArrayList<>();

        private final Umem fromConstructor;
        private Block fixture;

        EveryPhase(Umem umem) {
            fromConstructor = umem;
        }

        @BeforeAll
        static void leakForTheClass(Umem umem) {
            SEEN.add(umem);
            var _ = umem.alloc(5);
        }

        @BeforeEach
        void allocate(Umem umem) {
            fixture = umem.allocate(64);
        }

        @RepeatedTest(2)
        void sharesOneAllocator(Umem umem) {
            SEEN.add(umem);
            assertThat(umem).isSameAs(fromConstructor);
            assertThat(umem.inspector().whatis(fixture.address())).isPresent();
        }

        @AfterEach
        void free() {
            fixture.close();
        }
    }

    @Test
    void eachTestAndTheClassHaveAnAllocatorThatIsCheckedAndClosed() {
        EveryPhase.SEEN.clear();
        EngineExecutionResults results = run(selectClass(EveryPhase.class));

        results.testEvents().assertStatistics(tests -> tests.succeeded(2));
        assertThat(failureOf(results.containerEvents())).hasMessageContainingAll("LEAK of 5 bytes", "leakForTheClass");
        assertThat(EveryPhase.SEEN)
                .hasSize(3)
                .doesNotHaveDuplicates()
                .allSatisfy(umem -> assertThatIllegalStateException().isThrownBy(() -> umem.alloc(1)));
    }

    static class Limited {
        @RegisterExtension
        static final UmemExtension UMEM = new UmemExtension(builder -> builder.maxMemory(1 << 20));

        @Test
        void isRefusedAndLeaks(Umem umem) {
            assertThat(umem.alloc(2 << 20)).isEqualTo(Umem.NULL);
            var _ = umem.alloc(9);
        }
    }

    @Test
    void settingsAddToTheChecks() {
        assertThat(failureOf(run(selectClass(Limited.class)).testEvents()))
                .hasMessageContainingAll("LEAK of 9 bytes", "isRefusedAndLeaks");
    }

    private static Events runCase(String test) {
        return run(selectMethod(Cases.class, test, Umem.class)).testEvents();
    }

    private static EngineExecutionResults run(DiscoverySelector selector) {
        return EngineTestKit.engine("junit-jupiter").selectors(selector).execute();
    }

    private static Throwable failureOf(Events events) {
        assertThat(events.failed().list()).hasSize(1);
        return events.failed()
                .list()
                .getFirst()
                .getRequiredPayload(TestExecutionResult.class)
                .getThrowable()
                .orElseThrow();
    }
}
