package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;

/** Makes allocators for a test, and checks afterwards that each is sound and holds nothing. */
abstract class Debugged {
    private final List<Umem> made = new ArrayList<>();

    static Umem.Builder builder(String debug) {
        return Umem.builder()
                .ignoreEnvironment()
                .options("reap_interval=0,jmx=off")
                .debug(debug);
    }

    final Umem umem(String debug) {
        return umem(builder(debug));
    }

    final Umem umem(Umem.Builder builder) {
        made.add(builder.build());
        return made.getLast();
    }

    @AfterEach
    final void nothingIsDamagedOrLost() {
        for (Umem umem : made) {
            try (umem) {
                assertThat(umem.inspector().verify()).isEmpty();
                assertThat(umem.inspector().outstanding()).isEmpty();
                assertThat(umem.stats().usedBytes()).isZero();
            }
            assertThat(umem.stats().reservedBytes()).isZero();
        }
    }

    /** Changes one byte, whatever it holds. */
    static void scribble(Umem umem, long address) {
        var one = umem.segment(address, 1);
        one.set(JAVA_BYTE, 0, (byte) ~one.get(JAVA_BYTE, 0));
    }

    static UmemException assertFault(Kind kind, ThrowingCallable call) {
        UmemException fault = catchThrowableOfType(UmemException.class, call);
        assertThat(fault).as("an error of kind %s", kind).isNotNull();
        assertThat(fault.kind()).as(fault.getMessage()).isEqualTo(kind);
        return fault;
    }

    /** Returns the line after the caller's, as a stack trace shows it. */
    static String nextLine() {
        StackTraceElement caller = new Throwable().getStackTrace()[1];
        return "(" + caller.getFileName() + ":" + (caller.getLineNumber() + 1) + ")";
    }
}
