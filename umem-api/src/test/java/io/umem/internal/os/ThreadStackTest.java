package io.umem.internal.os;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class ThreadStackTest {
    @Test
    void aCopyOfAllThatIsReadableHasTheMarks() {
        ThreadStack stack = requireNonNull(ThreadStack.current());
        long[] words = new long[(int) (stack.readableBytes() / Long.BYTES)];
        long mark = 0x9E3779B97F4A7C15L;
        stack.copy(stack.base() - stack.readableBytes(), MemorySegment.ofArray(words), mark);
        assertThat(words).containsSequence(mark, ~mark);
    }

    @Test
    void nothingBeyondThatIsRead() {
        ThreadStack stack = requireNonNull(ThreadStack.current());
        MemorySegment word = MemorySegment.ofArray(new long[1]);
        for (long address : new long[] {stack.base() - 7, stack.base() - stack.readableBytes() - 1}) {
            assertThatIndexOutOfBoundsException().isThrownBy(() -> stack.copy(address, word, 1));
        }
    }
}
