package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.umem.Block;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.tests.support.Debugged;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.foreign.Arena;
import org.junit.jupiter.api.Test;

/** An error says enough to act on. */
class MessagesTest extends Debugged {
    @Test
    void anErrorsOwnStackIsSetApartFromTheRecordedOnes() {
        Umem umem = umem("audit");
        long block = umem.alloc(100);
        umem.free(block, 100);
        UmemException error = assertFault(Kind.DOUBLE_FREE, () -> umem.free(block, 100));
        StringWriter trace = new StringWriter();
        error.printStackTrace(new PrintWriter(trace));

        assertThat(trace.toString()
                        .replaceAll("(\\R\tat .*)+", " STACK")
                        .lines()
                        .skip(1))
                .map(line -> line.replaceFirst(" thread .*Z", ""))
                .containsExactly("  allocated by STACK", "  freed by STACK", "  found by STACK");
    }

    @Test
    void anErrorNamesItsAllocator() {
        Umem umem = umem(builder("").name("cache"));
        assertThat(assertFault(Kind.BAD_ADDRESS, () -> umem.free(0x1230, 16)))
                .hasMessageStartingWith("BAD_ADDRESS at 0x1230: in allocator \"cache\", ");
    }

    @Test
    void anOutOfMemoryErrorNamesTheAllocatorItsLimitAndItsUse() {
        Umem umem = umem(builder("").name("cache").maxMemory(4 << 20));
        assertThat(umem.name()).isEqualTo("cache");
        try (Block _ = umem.allocate(3 << 20);
                Arena arena = umem.newSharedArena()) {
            String[] facts = {"2097152 bytes", "allocator \"cache\" has 3.0 MiB in use", "max_memory is 4.0 MiB"};
            assertThatThrownBy(() -> umem.allocate(2 << 20))
                    .isInstanceOf(OutOfMemoryError.class)
                    .hasMessageContainingAll(facts);
            assertThatThrownBy(() -> arena.allocate(2 << 20)).hasMessageContainingAll(facts);
        }
    }
}
