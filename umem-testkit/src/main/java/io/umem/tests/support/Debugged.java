package io.umem.tests.support;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.util.Objects.requireNonNull;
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
public abstract class Debugged {
    private final List<Umem> made = new ArrayList<>();

    public static Umem.Builder builder(String debug) {
        return Umem.builder()
                .ignoreEnvironment()
                .options("reap_interval=0,jmx=off")
                .debug(debug);
    }

    protected final Umem umem(String debug) {
        return umem(builder(debug));
    }

    protected final Umem umem(Umem.Builder builder) {
        made.add(builder.build());
        return made.getLast();
    }

    @AfterEach
    protected final void nothingIsDamagedOrLost() {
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
    public static void scribble(Umem umem, long address) {
        var one = umem.segment(address, 1);
        one.set(JAVA_BYTE, 0, (byte) ~one.get(JAVA_BYTE, 0));
    }

    public static UmemException assertFault(Kind kind, ThrowingCallable call) {
        UmemException fault = catchThrowableOfType(UmemException.class, call);
        assertThat(fault).as("an error of kind %s", kind).isNotNull();
        assertThat(fault.kind()).as(fault.getMessage()).isEqualTo(kind);
        return fault;
    }

    /**
     * Checks that an error under {@code audit} names its address, its cache and the lines that had a hand in the block.
     *
     * @param lines where the block was allocated and, if it is free, where it was freed, as {@link #nextLine} gives them
     */
    public static void assertNames(UmemException fault, long address, String... lines) {
        assertThat(fault.address()).isEqualTo(address);
        String[] parts = requireNonNull(fault.getMessage()).split("\n  (allocated|freed) by ", -1);
        assertThat(parts).hasSize(1 + lines.length);
        assertThat(parts[0]).contains(fault.kind().name(), Long.toHexString(address));
        assertThat(parts[0]).containsPattern("cache (umem_|malloc_|thing)");
        for (int i = 0; i < lines.length; i++) {
            String line = lines[i];
            assertThat(parts[1 + i].lines().limit(3)).anyMatch(frame -> frame.endsWith(line));
        }
    }

    /** Returns the line after the caller's, as a stack trace shows it. */
    public static String nextLine() {
        StackTraceElement caller = new Throwable().getStackTrace()[1];
        return "(" + caller.getFileName() + ":" + (caller.getLineNumber() + 1) + ")";
    }
}
