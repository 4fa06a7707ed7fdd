package io.umem.malloc;

import static io.umem.Umem.NULL;
import static io.umem.malloc.MallocRig.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ErrnoTest {
    /** Checks that the call itself sets errno, by first setting it to something else. */
    private static void assertFails(Malloc c, Errno expected, LongSupplier call) {
        assertThat(expected == Errno.EINVAL ? c.malloc(-1) : c.valloc(0)).isEqualTo(NULL);
        assertThat(c.errno()).isNotEqualTo(expected);

        assertThat(call.getAsLong()).isEqualTo(NULL);
        assertThat(c.errno()).isEqualTo(expected);
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void whatCanNeverBeServedIsEnomem(String mode) {
        try (MallocRig heap = MallocRig.open("max_memory=16m", mode)) {
            Malloc c = heap.c();
            long block = heap.fill(c.malloc(100), 100, 1);
            long max = Long.MAX_VALUE;
            for (long size : new long[] {16 * MIB + 1, 1L << 62, max - 4096, max - 15, max, max + 1, -4096, -1}) {
                assertFails(c, Errno.ENOMEM, () -> c.malloc(size));
                assertFails(c, Errno.ENOMEM, () -> c.calloc(1, size));
                assertFails(c, Errno.ENOMEM, () -> c.realloc(block, size));
                assertFails(c, Errno.ENOMEM, () -> c.memalign(MIB, size));
                assertFails(c, Errno.ENOMEM, () -> c.valloc(size));
            }
            assertFails(c, Errno.ENOMEM, () -> c.memalign(1L << 62, 1));
            assertFails(c, Errno.ENOMEM, () -> c.memalign(1L << 63, 1));
            heap.assertFilled(block, 100, 1);
            c.free(block);
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void aProductThatOverflowsIsEnomem(String mode) {
        long[][] factors = {{1L << 32, 1L << 32}, {(1L << 32) + 1, 1L << 32}, {(1L << 63) + 8, 2}, {-1, -1}, {-2, -8}};
        try (MallocRig heap = MallocRig.open("", mode)) {
            Malloc c = heap.c();
            long block = heap.fill(c.malloc(100), 100, 1);
            for (long[] pair : factors) {
                assertFails(c, Errno.ENOMEM, () -> c.calloc(pair[0], pair[1]));
                assertFails(c, Errno.ENOMEM, () -> c.reallocarray(block, pair[1], pair[0]));
                assertFails(c, Errno.ENOMEM, () -> c.reallocarray(NULL, pair[0], pair[1]));
            }
            heap.assertFilled(block, 100, 1);
            c.free(block);
        }
    }

    @ParameterizedTest
    @MethodSource(MallocRig.MODES)
    void whatCannotBeServedNowIsEagain(String mode) {
        try (MallocRig heap = MallocRig.open("max_memory=8m", mode)) {
            Malloc c = heap.c();
            long hog = c.malloc(5 * MIB);
            long block = heap.fill(c.malloc(100), 100, 1);

            assertFails(c, Errno.EAGAIN, () -> c.malloc(4 * MIB));
            assertFails(c, Errno.EAGAIN, () -> c.calloc(4, MIB));
            assertFails(c, Errno.EAGAIN, () -> c.valloc(4 * MIB));
            assertFails(c, Errno.EAGAIN, () -> c.realloc(block, 4 * MIB));
            c.free(hog);

            long grown = c.realloc(block, 4 * MIB);
            heap.assertFilled(grown, 100, 1);
            c.free(grown);
        }
    }

    @Test
    void aBadAlignmentOrNoSizeIsEinval() {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            for (long alignment : new long[] {0, 1, 2, 4, 12, 24, 4097, -8, Long.MAX_VALUE}) {
                assertFails(c, Errno.EINVAL, () -> c.memalign(alignment, 100));
            }
            assertFails(c, Errno.EINVAL, () -> c.memalign(8, 0));
            assertFails(c, Errno.EINVAL, () -> c.valloc(0));
        }
    }

    @Test
    void successAndFreeLeaveErrnoAlone() {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            c.malloc(-1);

            c.free(c.malloc(10));
            c.free(NULL);
            c.realloc(c.malloc(10), 0);

            assertThat(c.errno()).isEqualTo(Errno.ENOMEM);
        }
    }

    @Test
    void eachThreadAndEachFamilyHasItsOwn() throws Exception {
        try (MallocRig heap = MallocRig.open()) {
            Malloc c = heap.c();
            c.malloc(-1);

            for (Thread.Builder threads : List.of(Thread.ofPlatform(), Thread.ofVirtual())) {
                FutureTask<List<Errno>> other = new FutureTask<>(() -> {
                    Errno before = c.errno();
                    c.valloc(0);
                    return List.of(before, c.errno());
                });
                threads.start(other);
                assertThat(other.get()).containsExactly(Errno.NONE, Errno.EINVAL);
            }

            assertThat(c.errno()).isEqualTo(Errno.ENOMEM);
            assertThat(Malloc.over(heap.umem()).errno()).isEqualTo(Errno.NONE);
        }
    }
}
