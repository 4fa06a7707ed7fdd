package io.umem.malloc;

import static io.umem.Umem.NULL;
import static io.umem.malloc.MallocRig.MIB;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import ch.qos.logback.classic.spi.ILoggingEvent;
import io.umem.ObjectCache;
import io.umem.internal.NativeMemory;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a caller that is written in C finds in its {@code errno}. */
@SuppressWarnings("restricted")
class CErrnoTest {
    private static final String UNTOUCHED = "untouched";

    private static MemorySegment caller;

    private final Arena arena = Arena.ofConfined();
    private final MallocRig heap = MallocRig.open("max_memory=16m", "");
    private final FunctionPointers pointers = heap.c().functionPointers(arena);

    private record Outcome(long result, String errno) {}

    @BeforeAll
    static void compileTheCaller(@TempDir Path directory) throws Exception {
        Path source = Path.of(CErrnoTest.class.getResource("caller.c").toURI());
        Path library = directory.resolve("caller.so");
        try {
            Process gcc = new ProcessBuilder(
                            "gcc", "-shared", "-fPIC", "-pthread", "-o", library.toString(), source.toString())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(gcc.getInputStream().readAllBytes(), UTF_8);
            assertThat(gcc.waitFor()).as(output).isZero();
        } catch (IOException _) {
            abort("gcc is not installed");
        }
        caller = SymbolLookup.libraryLookup(library, Arena.global()).findOrThrow("call_on_new_thread");
    }

    @AfterEach
    void close() {
        arena.close();
        heap.close();
    }

    @Test
    void successLeavesItAloneEvenAfterAFailure() {
        assertFails("ENOMEM", pointers.malloc(), -1);
        long block = succeeds(pointers.realloc(), succeeds(pointers.malloc(), 100), MIB);
        assertThat(succeeds(pointers.usableSize(), block)).isGreaterThanOrEqualTo(MIB);
        succeeds(pointers.free(), succeeds(pointers.reallocarray(), block, 3, MIB));
        succeeds(pointers.free(), succeeds(pointers.memalign(), 4096, 10));

        assertThat(succeeds(pointers.realloc(), succeeds(pointers.calloc(), 2, 50), 0))
                .isEqualTo(NULL);
        assertThat(succeeds(pointers.reallocarray(), succeeds(pointers.valloc(), 1), 5, 0))
                .isEqualTo(NULL);
        assertThat(succeeds(pointers.usableSize(), NULL)).isZero();
    }

    @Test
    void aSystemCallThatFailsWithinASuccessIsNotSeen() {
        AtomicLong held = new AtomicLong(heap.c().malloc(10 * MIB));
        try (ObjectCache _ = heap.umem()
                .cache("hoard", 64)
                .reclaim(() -> {
                    heap.c().free(held.getAndSet(NULL));
                    failASystemCall();
                })
                .build()) {
            long block = succeeds(pointers.malloc(), 10 * MIB);
            assertThat(held).hasValue(NULL);
            heap.c().free(block);
        }
    }

    @Test
    void eachFailureSaysWhy() {
        long block = heap.c().malloc(10 * MIB);
        assertFails("EAGAIN", pointers.malloc(), 10 * MIB);
        assertFails("ENOMEM", pointers.malloc(), 17 * MIB);
        assertFails("ENOMEM", pointers.calloc(), 1L << 40, 1L << 40);
        assertFails("ENOMEM", pointers.realloc(), block, -1);
        assertFails("ENOMEM", pointers.reallocarray(), block, 1L << 32, 1L << 32);
        assertFails("EINVAL", pointers.memalign(), 24, 10);
        assertFails("EINVAL", pointers.valloc(), 0);
        heap.c().free(block);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "noabort"})
    void misuseIsInvalidButFreeNeverSetsIt(String debug) {
        try (MallocRig other = MallocRig.open("", debug);
                CapturedLog _ = new CapturedLog() {
                    @Override
                    protected void append(ILoggingEvent event) {
                        failASystemCall();
                    }
                }) {
            FunctionPointers others = other.c().functionPointers(arena);
            long block = other.c().malloc(100);
            assertFails("EINVAL", others.realloc(), block + 16, 10);
            assertFails("EINVAL", others.usableSize(), block + 16);
            succeeds(others.free(), block + 16);
            other.c().free(block);
        }
    }

    private static void failASystemCall() {
        assertThat(new File("/no/such/file").exists()).isFalse();
    }

    private long succeeds(MemorySegment function, long... arguments) {
        Outcome outcome = call(function, arguments);
        assertThat(outcome.errno()).isEqualTo(UNTOUCHED);
        return outcome.result();
    }

    private void assertFails(String errno, MemorySegment function, long... arguments) {
        assertThat(call(function, arguments)).isEqualTo(new Outcome(NULL, errno));
    }

    /** Fills in a {@code struct call}. */
    private Outcome call(MemorySegment function, long... arguments) {
        MemorySegment call = arena.allocate(JAVA_LONG, 6);
        call.setAtIndex(JAVA_LONG, 0, function.address());
        MemorySegment.copy(arguments, 0, call, JAVA_LONG, Long.BYTES, arguments.length);
        assertThat(C.callInt(caller, call.address())).isZero();
        return new Outcome(call.getAtIndex(JAVA_LONG, 4), NativeMemory.ALL.getString(call.getAtIndex(JAVA_LONG, 5)));
    }
}
