package io.umem.tests.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Umem;
import io.umem.tests.support.ChildJvm;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Allocates and frees at every depth near the end of the stack, as a recursion that overflows and recovers does. */
class StackOverflowTest {
    @ParameterizedTest
    @CsvSource({"'', 64", "'', 4096", "'', 200000", "lite, 4096", "sample=1k, 4096"})
    void theAllocatorStaysSound(String debug, String size) {
        String out = ChildJvm.of(Diver.class)
                .withFullJit()
                .flags("-Xss300k", "-Xbatch")
                .args(debug, size)
                .run()
                .assertSuccess()
                .out();
        assertThat(out).isEqualToIgnoringNewLines("overflowed: true, handed out twice: 0, faults: []");
    }

    static final class Diver {
        private final long[] held = new long[20_000];
        private final Umem umem;
        private final long size;
        private int count;
        private int calls;
        private boolean overflowed;

        private Diver(Umem umem, long size) {
            this.umem = umem;
            this.size = size;
        }

        public static void main(String[] args) {
            try (Umem umem = Umem.builder().debug(args[0]).build()) {
                new Diver(umem, Long.parseLong(args[1])).run();
            }
        }

        private void run() {
            calls = 1000;
            while (calls > 0) {
                call(calls < 300); // links each call while there is room for that
            }
            for (int round = 0; round < 30; round++) {
                calls = 200;
                dive(round % 3 == 2);
            }
            long twice = count - Arrays.stream(held, 0, count).distinct().count();
            System.out.println("overflowed: " + overflowed + ", handed out twice: " + twice + ", faults: "
                    + umem.inspector().verify());
        }

        @SuppressWarnings("InfiniteRecursion")
        private void dive(boolean freeing) {
            try {
                dive(freeing);
            } catch (StackOverflowError _) {
                // This is the end of the stack.
            }
            try {
                if (calls > 0) {
                    call(freeing);
                }
            } catch (StackOverflowError _) {
                overflowed = true;
            }
        }

        /** A free that overflows may have taken effect, so its block is given up. */
        private void call(boolean freeing) {
            if (!freeing) {
                long block = umem.alloc(size);
                held[count++] = block;
            } else if (count > 0) {
                umem.free(held[--count], size);
            }
            calls--;
        }
    }
}
