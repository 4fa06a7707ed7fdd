package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.tests.support.ChildJvm;
import io.umem.tests.support.LogCapture;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Allocations that fail, and what becomes of an error. */
class FailuresTest extends Debugged {
    @ParameterizedTest
    @EnumSource
    void mtbfFailsEveryNthAllocation(Api api) {
        Api.Calls calls = api.on(umem("mtbf=3"));
        long[] blocks =
                LongStream.range(0, 6).map(_ -> calls.alloc().getAsLong()).toArray();
        assertThat(LongStream.of(blocks).map(Long::signum)).containsExactly(1L, 1L, 0L, 1L, 1L, 0L);
        LongStream.of(blocks).filter(block -> block != 0).forEach(calls.free());
    }

    @ParameterizedTest
    @ValueSource(strings = {"mtbf=1", "mtbf=1,guards,sample"})
    void mtbfSparesNofailAndExemptCaches(String debug) {
        Umem umem = umem(debug);
        umem.setNofailCallback(() -> {
            throw new AssertionError("a NOFAIL allocation failed");
        });
        assertThat(umem.alloc(8)).isZero();
        assertThatExceptionOfType(OutOfMemoryError.class).isThrownBy(() -> umem.allocate(8));

        umem.free(umem.alloc(8, AllocFlag.NOFAIL), 8);
        umem.free(umem.zalloc(8, AllocFlag.NOFAIL), 8);
        umem.freeAligned(umem.allocAligned(8, 64, AllocFlag.NOFAIL), 8, 64);
        ObjectCache nesting = umem.cache("nesting", 8)
                .constructor((_, flag) -> {
                    umem.free(umem.alloc(8, flag), 8);
                    return true;
                })
                .build();
        nesting.free(nesting.alloc(AllocFlag.NOFAIL));
        ObjectCache exempt = umem.cache("exempt", 8).noDebug().build();
        exempt.free(exempt.alloc());
    }

    @ParameterizedTest
    @EnumSource
    void checknullMakesAFailureAnError(Api api) {
        Api.Calls calls = api.on(umem("checknull,mtbf=1"));
        assertThat(assertFault(Kind.ALLOCATION_FAILED, calls.alloc()::getAsLong))
                .hasMessageContaining(api.size + " bytes");
    }

    @Test
    void checknullLeavesNofailToItsCallback() {
        Umem umem = umem(builder("checknull").maxMemory(1 << 20));
        long hog = umem.alloc(800_000);
        assertFault(Kind.ALLOCATION_FAILED, () -> umem.alloc(800_000));
        umem.setNofailCallback(() -> {
            umem.free(hog, 800_000);
            return NofailAction.RETRY;
        });
        umem.free(umem.alloc(800_000, AllocFlag.NOFAIL), 800_000);
    }

    @Test
    void noabortLogsAndSkips() {
        Umem umem = umem("guards,noabort");
        try (LogCapture log = LogCapture.start()) {
            long block = umem.alloc(10);
            umem.free(block, 11);
            scribble(umem, block + 10);
            umem.free(block, 10);
            assertThat(umem.stats().usedBytes()).isPositive();
            umem.free(block, 10);
            umem.free(block, 10);
            scribble(umem, block);
            umem.free(umem.alloc(10), 10);

            assertThat(log.errors()).hasSize(4);
            assertThat(umem.inspector().recentErrors())
                    .extracting(UmemException::kind)
                    .containsExactly(Kind.BAD_SIZE, Kind.REDZONE, Kind.DOUBLE_FREE, Kind.MODIFIED_AFTER_FREE);
        }
    }

    static final class Overrunner {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            long block = umem.alloc(10);
            umem.segment(block, 11).fill((byte) 1);
            try {
                umem.free(block, 10);
            } catch (UmemException e) {
                System.out.println("caught");
            }
        }
    }

    @Test
    void abortHaltsTheJvm() {
        ChildJvm.Result result =
                ChildJvm.of(Overrunner.class).env("UMEM_DEBUG", "audit,abort").run();
        assertThat(result.assertExitCode(134).out()).isEmpty();
        assertThat(result.err()).contains("REDZONE", "allocated by", "Overrunner.main");
    }

    @Test
    void verboseAlsoWritesToStandardError() {
        ChildJvm.Result result = ChildJvm.of(Overrunner.class)
                .env("UMEM_DEBUG", "guards,verbose")
                .run();
        assertThat(result.assertSuccess().out()).isEqualTo("caught\n");
        assertThat(result.err()).startsWith("umem: REDZONE");
    }

    /** Fills the Java heap with records, again and again, and frees every block that it was given. */
    static final class RecordHoarder {
        public static void main(String[] args) {
            Umem umem = Umem.global();
            long[] blocks = new long[200_000];
            for (int round = 0; round < 3; round++) {
                umem.free(umem.alloc(8), 8);
                List<byte[]> ballast = ballast();
                int count = 0;
                try {
                    for (; ; count++) {
                        blocks[count] = umem.alloc(8);
                    }
                } catch (OutOfMemoryError expected) {
                    ballast.clear();
                }
                while (count > 0) {
                    umem.free(blocks[--count], 8);
                }
                umem.reap();
            }
            System.out.println(umem.stats().usedBytes() + " " + umem.inspector().verify());
        }

        private static List<byte[]> ballast() {
            List<byte[]> ballast = new ArrayList<>(1000);
            try {
                while (ballast.size() < 1000) {
                    ballast.add(new byte[50_000]);
                }
            } catch (OutOfMemoryError full) {
                ballast.removeLast();
            }
            return ballast;
        }
    }

    @Test
    void aFullJavaHeapLosesNoBlock() {
        ChildJvm child = ChildJvm.of(RecordHoarder.class)
                .flags("-Xmx16m")
                .env("UMEM_DEBUG", "guards,quarantine=1k")
                .env("UMEM_OPTIONS", "jmx=off");
        assertThat(child.run().assertSuccess().out()).isEqualTo("0 []\n");
    }
}
