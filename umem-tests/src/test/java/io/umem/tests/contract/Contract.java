package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.tests.support.LogCapture;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;

/** Gives each test an allocator of one {@link Setup}, and checks afterwards that it is sound and has lost nothing. */
@Timeout(value = 3, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class Contract {
    /** From one byte to large blocks, on both sides of each boundary between the ways of serving them. */
    static final long[] SIZES = {1, 8, 9, 100, 128, 129, 1000, 4096, 5000, 70_000, 128 * KIB, 128 * KIB + 1, MIB};

    @Parameter
    Setup setup;

    protected Umem umem;

    /** Blocks that are checked and freed after the test. */
    protected Holdings held;

    protected LogCapture log;
    final Random random = new Random(1);
    private boolean misused;

    @BeforeEach
    final void start() {
        log = LogCapture.start();
        open("");
    }

    @AfterEach
    final void finish() {
        try (LogCapture _ = log) {
            retire();
        }
    }

    /** Goes on with a new allocator that has further options. */
    protected final void restart(String options) {
        retire();
        open(options);
    }

    /** Checks that {@code misuse} throws, and returns what it threw. */
    final UmemException faultOf(Runnable misuse) {
        misused = true;
        UmemException fault = catchThrowableOfType(UmemException.class, misuse::run);
        assertThat(fault).as("the fault").isNotNull();
        return fault;
    }

    final void assertFault(Kind kind, long address, Runnable misuse) {
        UmemException fault = faultOf(misuse);
        assertThat(fault.kind()).as(fault.getMessage()).isEqualTo(kind);
        assertThat(fault.address()).isEqualTo(address);
    }

    /** Goes through every lock of the allocator on another thread, which would hang if the caller held one. */
    protected final void assertNoLockIsHeld() {
        Threads.run(() -> {
            for (long size : new long[] {64, 256 * KIB}) {
                long address = umem.alloc(size);
                if (address != NULL) {
                    umem.free(address, size);
                }
            }
            assertSound(umem);
        });
    }

    private void open(String options) {
        umem = setup.builder().options(options).build();
        held = new Holdings(umem);
    }

    private void retire() {
        try (Umem _ = umem) {
            assertSound(umem);
            held.check();
            held.freeAll();
            closeEmpty(umem);
        }
        if (!misused) {
            assertThat(umem.inspector().recentErrors()).as("false alarms").isEmpty();
        }
    }
}
