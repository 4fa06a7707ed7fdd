package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.umem.AllocFlag;
import io.umem.NofailAction;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.slab.Logged;
import io.umem.tests.support.Debugged;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Allocations that fail, and what becomes of an error. */
class FailuresTest extends Debugged {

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
        List<String> log = Logged.during(() -> {
            long block = umem.alloc(10);
            umem.free(block, 11);
            scribble(umem, block + 10);
            umem.free(block, 10);
            assertThat(umem.stats().usedBytes()).isPositive();
            umem.free(block, 10);
            umem.free(block, 10);
            scribble(umem, block);
            umem.free(umem.alloc(10), 10);
        });

        assertThat(log).hasSize(4);
        assertThat(umem.inspector().recentErrors())
                .extracting(UmemException::kind)
                .containsExactly(Kind.BAD_SIZE, Kind.REDZONE, Kind.DOUBLE_FREE, Kind.MODIFIED_AFTER_FREE);
    }
}
