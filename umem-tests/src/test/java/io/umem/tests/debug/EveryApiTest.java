package io.umem.tests.debug;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.AllocFlag;
import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.UmemStats.CacheStats;
import io.umem.malloc.Errno;
import io.umem.malloc.Malloc;
import io.umem.malloc.MalloptCommand;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Debugging where the malloc family takes part. */
class EveryApiTest extends Debugged {
    @ParameterizedTest
    @EnumSource
    void mtbfFailsEveryNthAllocation(Api api) {
        Api.Calls calls = api.on(umem("mtbf=3"));
        long[] blocks =
                LongStream.range(0, 6).map(_ -> calls.alloc().getAsLong()).toArray();
        assertThat(LongStream.of(blocks).map(Long::signum)).containsExactly(1L, 1L, 0L, 1L, 1L, 0L);
        LongStream.of(blocks).filter(block -> block != 0).forEach(calls.free());
    }

    @ParameterizedTest
    @EnumSource
    void checknullMakesAFailureAnError(Api api) {
        Api.Calls calls = api.on(umem("checknull,mtbf=1"));
        assertThat(assertFault(Kind.ALLOCATION_FAILED, calls.alloc()::getAsLong))
                .hasMessageContaining(api.size + " bytes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"guards", "guards,firewall=1", "quarantine=1m", "sample"})
    void overflowingSizesFailCleanly(String debug) {
        Umem umem = umem(debug);
        Malloc malloc = Malloc.over(umem);
        long kept = malloc.malloc(200_000);
        for (long below : new long[] {0, 1, 7, 8, 15, 4095, 4096, 8191, 1L << 62}) {
            long size = Long.MAX_VALUE - below;
            assertThat(umem.alloc(size)).isZero();
            assertThat(umem.zalloc(size)).isZero();
            assertThat(umem.allocAligned(size, 4096)).isZero();
            assertThat(malloc.malloc(size)).isZero();
            assertThat(malloc.realloc(kept, size)).isZero();
        }
        assertThat(umem.allocAligned(1, 1L << 62)).isZero();
        assertThat(malloc.calloc(1L << 32, 1L << 32)).isZero();
        assertThat(malloc.errno()).isEqualTo(Errno.ENOMEM);
        assertThat(umem.cache("vast", 1L << 61).build().alloc()).isZero();
        malloc.free(kept);
    }

    @Test
    void reallocMovesTheRedzone() {
        Umem umem = umem("guards");
        Malloc malloc = Malloc.over(umem);
        long block = malloc.malloc(90);
        assertThat(malloc.realloc(block, 100)).isEqualTo(block);
        assertThat(malloc.usableSize(block)).isEqualTo(100);
        assertThat(umem.segment(block, 100).toArray(JAVA_INT)).containsOnly(0xbaddcafe);
        assertThat(malloc.realloc(block, 80)).isEqualTo(block);
        scribble(umem, block + 80);
        assertFault(Kind.REDZONE, () -> malloc.realloc(block, 5000));
        malloc.free(block);
        assertFault(Kind.DOUBLE_FREE, () -> malloc.realloc(block, 8));
        assertFault(Kind.DOUBLE_FREE, () -> malloc.usableSize(block));
    }

    @Test
    void malloptKeepsItsMeaning() {
        Umem umem = umem("guards");
        Malloc malloc = Malloc.over(umem);
        assertThat(malloc.mallopt(MalloptCommand.M_MXFAST, 100)).isZero();
        assertThat(malloc.mallopt(MalloptCommand.M_KEEP, 0)).isZero();
        long ordinary = malloc.malloc(100);
        assertThat(malloc.mallinfo().usmblks()).isZero();
        long small = malloc.malloc(64);
        assertThat(malloc.mallinfo().usmblks()).isEqualTo(80);

        umem.segment(small, 64).fill((byte) 3);
        malloc.free(small);
        malloc.free(ordinary);
        assertThat(umem.segment(small, 64).toArray(JAVA_BYTE)).containsOnly(3);
        assertThat(malloc.malloc(-1)).isZero(); // lets the kept blocks go
    }

    @ParameterizedTest
    @ValueSource(strings = {"audit", "sample=1", "audit,sample,mtbf=1000"})
    void stacksStartAtTheCallerWhateverTheEntryPoint(String debug) {
        Umem umem = umem(debug);
        Malloc malloc = Malloc.over(umem);
        ObjectCache cache = umem.cache("thing", 100).build();
        try (Arena confined = umem.newConfinedArena();
                Arena shared = umem.newSharedArena();
                Block _ = umem.allocate(100)) {
            confined.allocateFrom("x".repeat(100));
            shared.allocate(100, 256);
            long nofail = umem.zalloc(100, AllocFlag.NOFAIL);
            long moved = malloc.realloc(malloc.calloc(1, 1), 1000);
            long buffer = cache.alloc(AllocFlag.NOFAIL);

            List<StackTraceElement> tops = umem.inspector().outstanding().stream()
                    .map(site -> site.stack().getFirst())
                    .toList();
            assertThat(tops).hasSize(6).doesNotHaveDuplicates();
            assertThat(tops).allMatch(top -> top.getMethodName().startsWith("stacksStartAtTheCaller"));
            umem.free(nofail, 100);
            malloc.free(moved);
            cache.free(buffer);
        }
    }

    @Test
    void quarantinedBlocksAreNotInUse() {
        Umem umem = umem("guards,quarantine=1m");
        Malloc malloc = Malloc.over(umem);
        for (long size : new long[] {10, 100, 200_000}) {
            umem.free(umem.alloc(size), size);
            malloc.free(malloc.malloc(size));
        }
        long held = umem.alloc(100);

        assertThat(umem.stats().usedBytes()).isEqualTo(112);
        assertThat(umem.stats().caches().stream().mapToLong(CacheStats::inUse).sum())
                .isOne();
        assertThat(malloc.mallinfo().usmblks()).isZero();
        assertThat(malloc.mallinfo().uordblks()).isZero();
        umem.free(held, 100);
    }
}
