package io.umem.malloc;

import static io.umem.malloc.MallocRig.KIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.umem.ObjectCache;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass(name = "debug={0}, M_KEEP={1}")
@MethodSource("setups")
class MisuseTest {
    private static final long[] SIZES = {16, 1000, 200 * KIB};

    private final MallocRig heap;
    private final Malloc c;

    MisuseTest(String mode, boolean keep) {
        heap = MallocRig.open("", mode);
        c = heap.c();
        if (keep) {
            assertThat(c.mallopt(MalloptCommand.M_KEEP, 1)).isZero();
        }
    }

    static Stream<Arguments> setups() {
        return MallocRig.modes().stream()
                .flatMap(mode -> Stream.of(Arguments.of(mode, false), Arguments.of(mode, true)));
    }

    @AfterEach
    void close() {
        heap.close();
    }

    private static void assertThrows(ThrowingCallable call, long address, Kind... kinds) {
        assertThatExceptionOfType(UmemException.class).isThrownBy(call).satisfies(e -> {
            assertThat(e.kind()).isIn(List.of(kinds));
            assertThat(e.address()).isEqualTo(address);
        });
    }

    private void assertEveryCallRefuses(long address, Kind... kinds) {
        Mallinfo before = heap.info();
        assertThrows(() -> c.free(address), address, kinds);
        assertThrows(() -> c.usableSize(address), address, kinds);
        assertThrows(() -> c.reallocarray(address, 2, 8), address, kinds);
        for (long size : new long[] {0, 16, 5000, 200 * KIB, -1}) {
            assertThrows(() -> c.realloc(address, size), address, kinds);
        }
        assertThat(heap.info()).isEqualTo(before);
        assertThat(c.errno()).isEqualTo(Errno.NONE);
    }

    @Test
    void aFreeBlockIsRefusedEvenAfterOtherFrees() {
        for (long size : SIZES) {
            long[] blocks = {c.malloc(size), c.memalign(64, size), c.malloc(size)};
            for (long block : blocks) {
                c.free(block);
            }
            for (long block : blocks) {
                // A large block's pages are back in the heap, which may know nothing more of them.
                assertEveryCallRefuses(block, Kind.DOUBLE_FREE, size > 128 * KIB ? Kind.BAD_ADDRESS : Kind.DOUBLE_FREE);
            }
        }
    }

    @Test
    void aBlockFreedByAnotherThreadIsRefused() throws InterruptedException {
        long block = c.malloc(100);
        Thread.ofPlatform().start(() -> c.free(block)).join();

        assertEveryCallRefuses(block, Kind.DOUBLE_FREE);
    }

    @Test
    void theAddressThatReallocLeftIsRefused() {
        long old = c.malloc(100);
        long moved = c.realloc(old, 5000);

        assertEveryCallRefuses(old, Kind.DOUBLE_FREE);
        c.free(moved);
    }

    @Test
    void anInteriorAddressIsRefused() {
        for (long size : SIZES) {
            long block = heap.fill(c.malloc(size), size, 1);
            for (long offset : new long[] {1, 8, size / 2, size - 1}) {
                assertEveryCallRefuses(block + offset, Kind.BAD_BASE);
            }
            heap.assertFilled(block, size, 1);
            c.free(block);
        }
    }

    @Test
    void aForeignAddressIsRefused() {
        try (Arena arena = Arena.ofConfined();
                MallocRig other = MallocRig.open()) {
            long theirs = other.c().malloc(100);
            for (long address : new long[] {theirs, arena.allocate(64).address(), 16, -16, Long.MIN_VALUE}) {
                assertEveryCallRefuses(address, Kind.BAD_ADDRESS);
            }
            other.c().free(theirs);
        }
    }

    @Test
    void familiesDoNotMix() {
        Malloc sibling = Malloc.over(heap.umem());
        for (long size : SIZES) {
            try (ObjectCache cache = heap.umem().cache("things", size).build()) {
                long plain = heap.umem().alloc(size);
                long object = cache.alloc();
                long siblings = sibling.malloc(size);
                long ours = c.malloc(size);

                assertEveryCallRefuses(plain, Kind.WRONG_CACHE);
                assertEveryCallRefuses(object, Kind.WRONG_CACHE);
                assertEveryCallRefuses(siblings, Kind.WRONG_CACHE);
                assertThrows(() -> heap.umem().free(ours, size), ours, Kind.WRONG_CACHE);
                assertThrows(() -> cache.free(ours), ours, Kind.WRONG_CACHE);

                heap.umem().free(plain, size);
                cache.free(object);
                sibling.free(siblings);
                c.free(ours);
            }
        }
    }
}
