package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.umem.Block;
import io.umem.Inspector;
import io.umem.Inspector.Site;
import io.umem.ObjectCache;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.UmemStats.CacheStats;
import io.umem.tests.support.Debugged;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sampler has no seed, so each margin is more than seven standard deviations wide. */
class SampleTest extends Debugged {
    @ParameterizedTest
    @CsvSource({"sample=4k,false", "sample=4k,true", "'sample=4k,lite',false"})
    void samplesScaleUpToTheTruth(String debug, boolean virtual) {
        Umem umem = umem(debug);
        Thread.Builder threads = virtual ? Thread.ofVirtual() : Thread.ofPlatform();
        long[] blocks = CompletableFuture.supplyAsync(
                        () -> LongStream.range(0, 200_000)
                                .map(i -> umem.alloc(sizeOf(i)))
                                .toArray(),
                        threads::start)
                .join();

        List<Site> sites = umem.inspector().outstanding();
        assertThat(sites).hasSize(2).allMatch(Site::estimated);
        assertThat(sites.get(0).bytes()).isCloseTo(2000L * 8192, withinPercentage(15));
        assertThat(sites.get(1).blocks()).isCloseTo(198_000L, withinPercentage(15));
        LongStream.range(0, blocks.length).forEach(i -> umem.free(blocks[(int) i], sizeOf(i)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"guards,sample=1", "guards,sample=1,noabort"})
    void aScopeThatIsClosedDespiteAnOverrunLeavesNoSample(String debug) {
        Umem umem = umem(debug);
        Block block = umem.allocate(100);
        Arena arena = umem.newConfinedArena();
        for (long address : List.of(block.address(), arena.allocate(100, 256).address())) {
            umem.segment(address + 100, 1).fill((byte) 1);
        }

        var _ = catchThrowable(block::close);
        var _ = catchThrowable(arena::close);

        assertThat(umem.inspector().recentErrors())
                .extracting(UmemException::kind)
                .containsExactly(Kind.REDZONE, Kind.REDZONE);
        assertThat(umem.inspector().outstanding()).isEmpty();
    }

    @Test
    void samplesThatHaveBeenShownShareTheirEqualStacks() {
        Umem umem = umem("sample=1");
        long[] blocks = LongStream.range(0, 3).map(_ -> umem.alloc(64)).toArray();

        List<StackTraceElement> shown =
                umem.inspector().outstanding().getFirst().stack();

        for (long block : blocks) {
            assertThat(umem.inspector()
                            .whatis(block)
                            .orElseThrow()
                            .allocatedBy()
                            .orElseThrow()
                            .stack())
                    .isSameAs(shown);
            umem.free(block, 64);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sample", "sample,lite"})
    void byDefaultOneBlockIn512KibIsASample(String debug) {
        Umem umem = umem(debug);
        int samples = 0;
        for (int i = 0; i < 1000 * 512 / 16; i++) {
            long block = umem.alloc(16 << 10);
            samples +=
                    umem.inspector().whatis(block).orElseThrow().allocatedBy().isPresent() ? 1 : 0;
            umem.free(block, 16 << 10);
        }

        assertThat(samples).isCloseTo(1000, withinPercentage(25));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sample=1,noabort", "sample=1,noabort,lite", "sample=1,noabort,guards"})
    void aSampleOutlivesAFreeThatIsSkipped(String debug) {
        Umem umem = umem(debug);
        ObjectCache stranger = umem.cache("thing", 64).build();
        long block = umem.alloc(64);

        umem.free(block, 1000);
        umem.freeAligned(block, 1000, 64);
        stranger.free(block);

        assertThat(umem.inspector().recentErrors()).hasSize(3);
        assertThat(umem.inspector().outstanding()).singleElement().matches(Site::estimated);
        umem.free(block, 64);
        assertThat(umem.inspector().outstanding()).isEmpty();
    }

    @Test
    void anEarlierErrorAtItsAddressDoesNotKeepASample() {
        Umem umem = umem("sample=1,noabort");
        long block = umem.alloc(64);
        umem.free(block, 64);
        umem.free(block, 64);
        assertThat(umem.alloc(64)).isEqualTo(block);

        umem.free(block, 64);

        assertThat(umem.inspector().outstanding()).isEmpty();
    }

    /** Three sites take strict turns at one bin. */
    @ParameterizedTest
    @ValueSource(ints = {3, 1000, Integer.MAX_VALUE})
    void eachSiteIsSampledByItsOwnBytes(int turnsBetweenReaps) {
        Umem umem = umem("sample=512");
        int turns = 80_000;
        long[][] held = new long[3][turns];
        for (int i = 0; i < turns; i++) {
            held[0][i] = umem.alloc(17);
            held[1][i] = umem.allocAligned(24, 16);
            held[2][i] = umem.alloc(32);
            umem.free(umem.alloc(32), 32);
            if (i % turnsBetweenReaps == 0 && i < 300L * turnsBetweenReaps) {
                umem.reap();
            }
        }

        List<Site> sites = umem.inspector().outstanding();
        assertThat(sites).hasSize(3);
        for (Site site : sites) {
            assertThat(site.cache()).isEqualTo("umem_alloc_32");
            assertThat(site.blocks()).isCloseTo(turns, withinPercentage(15));
        }
        Arrays.stream(held).flatMapToLong(Arrays::stream).forEach(block -> umem.free(block, 32));
    }

    /** The two lines have frames that are otherwise the same. */
    @ParameterizedTest
    @ValueSource(strings = {"sample=1", "sample=1,lite"})
    void eachSampleOfABusyThreadNamesItsOwnLine(String debug) {
        Umem umem = umem(debug);
        String[] lines = new String[2];
        long[][] held = new long[2][3000];
        for (int i = 0; i < held[0].length; i++) {
            lines[0] = nextLine();
            held[0][i] = umem.alloc(64);
            lines[1] = nextLine();
            held[1][i] = umem.alloc(64);
        }

        for (int site = 0; site < 2; site++) {
            for (long block : held[site]) {
                Inspector.Trace trace = umem.inspector()
                        .whatis(block)
                        .orElseThrow()
                        .allocatedBy()
                        .orElseThrow();
                assertThat(trace.stack().getFirst().toString()).endsWith(lines[site]);
                umem.free(block, 64);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sample=1", "sample=1k", "sample"})
    void theStatisticsAreThoseOfAnAllocatorThatDoesNotSample(String debug) {
        Umem umem = umem(debug);
        long[] held = LongStream.generate(() -> umem.alloc(100)).limit(500).toArray();
        for (int i = 0; i < 20_000; i++) {
            umem.free(umem.alloc(100), 100);
            if (i == 10_000) {
                umem.reap();
            }
        }

        assertThat(umem.stats().caches())
                .extracting(CacheStats::name, CacheStats::inUse, CacheStats::allocations)
                .containsExactly(tuple("umem_alloc_112", 500L, 20_500L));
        assertThat(umem.stats().usedBytes()).isEqualTo(500 * 112);
        Arrays.stream(held).forEach(block -> umem.free(block, 100));
    }

    @Test
    void misuseOfASampledBlockIsNamedAsOfAnyOther() {
        Umem umem = umem("sample=1");
        long block = umem.alloc(64);

        assertFault(Kind.BAD_BASE, () -> umem.free(block + 16, 64));
        assertFault(Kind.BAD_SIZE, () -> umem.free(block, 80));
        assertFault(Kind.WRONG_CACHE, () -> Api.mallocOver(umem).free(block));
        assertThat(umem.inspector().whatis(block).orElseThrow().allocatedBy()).isPresent();
        umem.freeAligned(block, 64, 64);
        assertThat(umem.inspector().whatis(block).orElseThrow().allocatedBy()).isEmpty();
        assertFault(Kind.DOUBLE_FREE, () -> umem.free(block, 64));
    }

    @Test
    void aRefusalCountsOnce() {
        Umem umem = umem(builder("sample=1").maxMemory(1 << 20));
        long[] held = exhaust(umem, 4096);

        assertThat(held).hasSize(256);
        assertThat(umem.stats().caches()).extracting(CacheStats::failures).containsExactly(1L);
        Arrays.stream(held).forEach(block -> umem.free(block, 4096));
    }

    @Test
    void atTheLimitAFreedSampleServesAnAllocationThatIsNone() {
        Umem umem = umem(builder("sample=4k").maxMemory(1 << 20));
        long[] held = exhaust(umem, 64);
        assertThat(held).hasSize((1 << 20) / 64).doesNotHaveDuplicates();

        long[] samples = Arrays.stream(held)
                .filter(block -> umem.inspector()
                        .whatis(block)
                        .orElseThrow()
                        .allocatedBy()
                        .isPresent())
                .toArray();
        assertThat(samples).isNotEmpty();
        for (long sample : samples) {
            umem.free(sample, 64);
            assertThat(umem.alloc(64)).isEqualTo(sample);
        }
        Arrays.stream(held).forEach(block -> umem.free(block, 64));
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SMALL_MALLOC")
    void aSampleLastsUntilItsBlockIsFreed(Api api) {
        Umem umem = umem("sample=1");
        Api.Calls calls = api.on(umem);
        long older = calls.alloc().getAsLong();
        Inspector.Mark mark = umem.inspector().mark();
        long block = calls.alloc().getAsLong();
        calls.free().accept(older);
        assertFault(api.compareTo(Api.OBJECT) < 0 ? Kind.BAD_SIZE : Kind.WRONG_CACHE, () -> umem.free(block, 8));

        assertThat(umem.inspector().outstandingSince(mark))
                .extracting(Site::bytes)
                .containsExactly(api.size);
        assertThat(umem.inspector()
                        .whatis(block + 1)
                        .orElseThrow()
                        .allocatedBy()
                        .orElseThrow()
                        .stack())
                .isNotEmpty();
        calls.free().accept(block);
    }

    @Test
    void aLeakThatWasNotSampledIsStillListed() {
        Umem umem = umem("sample=1000t");
        long block = umem.alloc(64);
        assertThat(umem.inspector().outstanding()).singleElement().satisfies(site -> {
            assertThat(site.bytes()).isEqualTo(64);
            assertThat(site.estimated()).isFalse();
            assertThat(site.stack()).isEmpty();
        });
        umem.free(block, 64);
    }

    private static long[] exhaust(Umem umem, long size) {
        return LongStream.generate(() -> umem.alloc(size))
                .takeWhile(block -> block != 0)
                .toArray();
    }

    private static long sizeOf(long index) {
        return index % 100 == 0 ? 8192 : 64;
    }
}
