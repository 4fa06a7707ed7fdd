package io.umem.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.os.Platform;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ZeroingTest {
    private static final int MOST = 5 << 20;

    /** One page in {@code every} has a byte that is not zero, somewhere, and so have the bytes on either side. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 50})
    void aRangeIsZeroedToTheByteHoweverItsPagesWereUsed(int every) {
        var _ = Platform.pageSize(); // which readies the system's own function
        Random random = new Random(every);
        MemorySegment zeros = MemorySegment.ofArray(new byte[MOST]);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment memory = arena.allocate(MOST + 16);
            for (int round = 0; round < 60; round++) {
                int size = 1 + random.nextInt(MOST >> (round % 12));
                MemorySegment range = memory.asSlice(1 + random.nextInt(8), size + 2);
                for (int at = 1; at <= size; at += 4096) {
                    if (random.nextInt(every) == 0) {
                        range.set(JAVA_BYTE, at + random.nextInt(Math.min(4096, size + 1 - at)), (byte) 1);
                    }
                }
                range.set(JAVA_BYTE, 0, (byte) 2);
                range.set(JAVA_BYTE, size + 1, (byte) 2);

                NativeMemory.zeroSparingly(range.address() + 1, size);

                assertThat(MemorySegment.mismatch(range, 1, size + 1, zeros, 0, size))
                        .isEqualTo(-1);
                assertThat(range.get(JAVA_BYTE, 0))
                        .isEqualTo(range.get(JAVA_BYTE, size + 1))
                        .isEqualTo((byte) 2);
                range.fill((byte) 0);
            }
        }
    }
}
