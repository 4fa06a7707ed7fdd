package io.umem.bench.workload;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.umem.Umem;
import io.umem.bench.allocator.Allocator;
import io.umem.bench.allocator.CLibrary;
import io.umem.bench.allocator.Contender;
import io.umem.bench.allocator.Slots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TraceTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"python, 513698, 21406", "git, 183034, 24221"})
    void replaysThroughMallocWithContentsIntact(String name, int allocations, int resizes) {
        MallocTrace trace = MallocTrace.bundled(name);
        try (Umem umem = Umem.builder().ignoreEnvironment().build()) {
            CheckedAllocator allocator = new CheckedAllocator(umem, Integer.MAX_VALUE);
            trace.replay(allocator).round();

            assertThat(allocator.allocations).hasValue(allocations);
            assertThat(allocator.resizes).hasValue(resizes);
            assertThat(allocator.frees).hasValue(allocations);
            assertThat(trace.eventCount()).isEqualTo(2 * allocations + resizes);
            assertThat(umem.stats().usedBytes()).isZero();
        }
    }

    @Test
    void theContentCheckCatchesAStrayWrite() {
        try (Umem umem = Umem.builder().ignoreEnvironment().build()) {
            long address = umem.alloc(64);
            umem.free(address, 64); // the next block of this size is the same one
            Slots slots = new CheckedAllocator(umem, 64).slots(1);
            slots.allocate(0, 64);
            umem.segment(address, 64).set(JAVA_BYTE, 63, (byte) 99);

            assertThatThrownBy(() -> slots.free(0, 64)).hasMessage("slot 0 lost its contents");
            umem.free(address, 64);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x 1 8            | expected
            a                | expected
            a 1              | expected
            alloc 1 8        | expected
            f                | expected
            f 0 8            | the slot must be
            a -1 8           | the slot must be
            a 16777216 8     | the slot must be
            a 1 big          | the size must be
            a 1 8 9          | the size must be
            a 1 2147483648   | the size must be
            a 0 8            | slot 0 is already live
            r 1 8            | slot 1 is not live
            f 1              | slot 1 is not live
            """)
    void aMalformedLineIsNamed(String line, String complaint) throws IOException {
        Path file = Files.writeString(folder.resolve("bad.trace"), "a 0 5\n\n" + line + "\nf 0\n");

        assertThatThrownBy(() -> MallocTrace.of(file))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith(file + ": line 3: " + complaint);
    }

    @Test
    void anEmptyMissingOrTruncatedFileIsRefused() throws IOException {
        Path empty = Files.createFile(folder.resolve("empty"));
        Path truncated = Files.write(folder.resolve("cut.gz"), new byte[] {0x1f, (byte) 0x8b, 8});

        assertThatThrownBy(() -> MallocTrace.of(empty)).hasMessageEndingWith("no events");
        assertThatThrownBy(() -> MallocTrace.of(folder.resolve("absent"))).hasMessageEndingWith("no such file");
        assertThatThrownBy(() -> MallocTrace.of(truncated))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("cut.gz");
    }

    @ParameterizedTest
    @EnumSource(names = {"GLIBC", "NETTY_POOLED", "NETTY_ADAPTIVE", "ARENA", "BYTE_BUFFER", "UMEM_BLOCK"})
    void everyKindOfSlotsReplaysATraceWithEmptyBlocksAndWindowsLineEnds(Contender contender) throws IOException {
        assumeTrue(contender.library().map(CLibrary::canBeLoaded).orElse(true), "this system has no glibc");
        MallocTrace trace = MallocTrace.of(
                Files.writeString(folder.resolve("t"), "a 0 0\r\nr 0 900\r\nr 0 3\r\na 7 20\r\nf 0\r\n"));

        assertThat(trace.eventCount()).isEqualTo(6);
        try (Allocator allocator = contender.open()) {
            trace.replay(allocator).round();
        }
    }
}
