package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.AllocFlag;
import io.umem.Block;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException.Kind;
import io.umem.UmemStats.CacheStats;
import io.umem.internal.MallocHeap;
import io.umem.tests.support.Debugged;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What debugging does alike for every way to get a block. */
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
        for (long below : new long[] {0, 1, 7, 8, 15, 4095, 4096, 8191, 1L << 62}) {
            long size = Long.MAX_VALUE - below;
            assertThat(umem.alloc(size)).isZero();
            assertThat(umem.zalloc(size)).isZero();
            assertThat(umem.allocAligned(size, 4096)).isZero();
        }
        assertThat(umem.allocAligned(1, 1L << 62)).isZero();
        assertThat(umem.cache("vast", 1L << 61).build().alloc()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"audit", "sample=1", "audit,sample,mtbf=1000"})
    void stacksStartAtTheCallerWhateverTheEntryPoint(String debug) {
        Umem umem = umem(debug);
        MallocHeap malloc = Api.mallocOver(umem);
        ObjectCache cache = umem.cache("thing", 100).build();
        try (Arena confined = umem.newConfinedArena();
                Arena shared = umem.newSharedArena();
                Block _ = umem.allocate(100)) {
            confined.allocateFrom("x".repeat(100));
            shared.allocate(100, 256);
            long nofail = umem.zalloc(100, AllocFlag.NOFAIL);
            long zeroed = malloc.allocateZeroed(1000);
            long buffer = cache.alloc(AllocFlag.NOFAIL);

            List<StackTraceElement> tops = umem.inspector().outstanding().stream()
                    .map(site -> site.stack().getFirst())
                    .toList();
            assertThat(tops).hasSize(6).doesNotHaveDuplicates();
            assertThat(tops).allMatch(top -> top.getMethodName().startsWith("stacksStartAtTheCaller"));
            umem.free(nofail, 100);
            malloc.free(zeroed);
            cache.free(buffer);
        }
    }

    @Test
    void quarantinedBlocksAreNotInUse() {
        Umem umem = umem("guards,quarantine=1m");
        MallocHeap malloc = Api.mallocOver(umem);
        for (long size : new long[] {10, 100, 200_000}) {
            umem.free(umem.alloc(size), size);
            malloc.free(malloc.allocate(size));
        }
        long held = umem.alloc(100);

        assertThat(umem.stats().usedBytes()).isEqualTo(112);
        assertThat(umem.stats().caches().stream().mapToLong(CacheStats::inUse).sum())
                .isOne();
        assertThat(malloc.usage().small().usedBytes()).isZero();
        assertThat(malloc.usage().ordinary().usedBytes()).isZero();
        umem.free(held, 100);
    }
}
